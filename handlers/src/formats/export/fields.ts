import { Todo } from '@todo-stack/shared-types';
import * as v from 'valibot';

/** Read-only fields that the server derives again for an imported todo, or that only a search uses. Only the JSON export has them. */
const DERIVED_FIELDS = ['listId', 'reminderZone', 'silencedUntil', 'lastCompletedAt', 'lastCompletedBy'] as const;

/** Fields that other apps have too. Each format reads and writes them in its own way. */
const COMMON_FIELDS = [
  'id',
  'description',
  'priority',
  'dueDate',
  'notes',
  'category',
  'done',
  'remindAt',
  'tags',
  'version',
  'createdAt',
  'updatedAt',
  'completedAt',
] as const;

const ExportedTodo = v.omit(Todo, DERIVED_FIELDS);
export const EXPORTED_FIELDS = v.keyof(ExportedTodo).options;

/**
 * The other exported fields, which include any new field of a todo. Each is a CSV column and an iCalendar property named
 * after it, and needs only a parser in `FIELD_PARSERS`.
 */
export const STRUCTURE_FIELDS = v.keyof(v.omit(ExportedTodo, COMMON_FIELDS)).options;
export type StructureField = (typeof STRUCTURE_FIELDS)[number];

/** The iCalendar property for `field`, like X-TODO-STACK-REMIND-BEFORE. */
export function getOwnPropertyName(field: StructureField | 'category'): string {
  return `X-TODO-STACK-${field.replace(/[A-Z]/g, '-$&').toUpperCase()}`;
}
