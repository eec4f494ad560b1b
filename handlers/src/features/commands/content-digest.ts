import { type Command, getCommandRecordId } from '@todo-stack/shared-types';
import { asTodoItem } from '../../platform/items/todos.ts';
import { computeDigest, type StoredTodoEntry } from '../todos/stored-entry.ts';
import type { CommandEntry, QuickAddEntry } from './parse.ts';

// An applied `add` stores a digest of its content beside its idempotency key. That distinguishes a retry from another
// `add` with the same id, whose todo would otherwise be reported as applied and lost.

/** Hashes an `add`'s `text` or `todo`. `text` is hashed as sent, since its parsed form depends on the time. */
export function computeContentDigest(entry: CommandEntry | QuickAddEntry): string | undefined {
  if ('line' in entry) return computeDigest(JSON.stringify(entry.line.text));
  const { command } = entry;
  if (command && 'kind' in command) {
    // The records of a collection share their idempotency keys, so the digest also identifies the record.
    const content = [command.kind, command.type, getCommandRecordId(command), command.type === 'add' && command.record];
    return computeDigest(JSON.stringify(content, normalizeValue));
  }
  return command?.type === 'add' ? computeDigest(JSON.stringify(command.todo, normalizeValue)) : undefined;
}

/** Sorts an object's keys and omits its null values, so that the digest does not depend on the schema's field order. */
function normalizeValue(_key: string, value: unknown): unknown {
  if (!(value instanceof Object) || Array.isArray(value)) return value;
  const entries = Object.entries(value).filter(([, field]) => field !== null);
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** An annotation for a todo's `commands`. It is retained as long as the idempotency key that follows it. */
export function formatContentAnnotation(idempotencyKey: string, contentDigest: string): string {
  return `=${idempotencyKey}:${contentDigest}`;
}

/** Whether `command` is an `add` that differs from the one that `storedEntry` records for `idempotencyKey`. */
export function hasDifferentContent(
  storedEntry: StoredTodoEntry,
  command: Command,
  idempotencyKey: string,
  contentDigest = '',
): boolean {
  if (command.type !== 'add') return false;
  const annotation = storedEntry?.commands?.find((key) => key.startsWith(formatContentAnnotation(idempotencyKey, '')));
  if (annotation) return annotation !== formatContentAnnotation(idempotencyKey, contentDigest);
  // An older item has no content annotation. If the todo is unedited, compare its description instead.
  const todo = asTodoItem(storedEntry);
  return todo?.version === 1 && todo.description !== command.todo.description;
}
