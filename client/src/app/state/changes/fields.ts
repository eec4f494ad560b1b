import { ApiError } from '@todo-stack/sdk';
import { collectFieldErrors, type Todo, TodoPatch, withNormalizedArrays } from '@todo-stack/shared-types';
import type { FieldPatch } from '@todo-stack/shared-types/rules';
import * as v from 'valibot';

export interface TodoEdit {
  todo: Todo;
  patch: FieldPatch;
}

/** Returns `todo` with `patch` applied, for display. Unlike a command, it accepts invalid values. */
export function withFieldPatch(todo: Todo, patch: FieldPatch): Todo {
  const values = Object.entries(withNormalizedArrays(patch)).map(([field, value]) => [field, value ?? undefined]);
  return { ...todo, ...Object.fromEntries(values) };
}

export function createLocalTodo(listId: string | undefined, fields: FieldPatch): Todo {
  const now = new Date().toISOString();
  const blank = { id: crypto.randomUUID(), listId, description: '', version: 0, createdAt: now, updatedAt: now };
  return withFieldPatch({ ...blank, priority: 'normal', done: false }, fields);
}

/** Throws an `ApiError` if `fields` fails the contract's schema. The server's rejection could arrive much later. */
export function validateFields(fields: FieldPatch): void {
  const { issues } = v.safeParse(TodoPatch, fields, { abortPipeEarly: true });
  if (!issues) return;
  const errors = collectFieldErrors(issues);
  const [field, message] = Object.entries(errors)[0] ?? [];
  throw new ApiError(`Its ${field} ${message}.`, undefined, errors);
}
