import { COMMAND_LIMITS } from '@todo-stack/shared-types';
import { pickDeletedTodoMetadata } from '@todo-stack/shared-types/rules';
import {
  type Author,
  getTombstoneKey,
  type ParentFields,
  type TodoItem,
  type TombstoneItem,
} from '../../platform/items/todos.ts';
import { and, attributeNotExists, attributeUnchanged, equals } from '../../platform/table/conditions.ts';
import { buildStoredItem, type ItemFields } from '../../platform/table/items.ts';
import { parseListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { computeTtl } from '../../platform/time.ts';
import { buildAuditFields, buildDueIndexKeys } from './item.ts';
import {
  appendIdempotencyKeys,
  buildUnchangedCondition,
  buildVersionCondition,
  computeDigest,
} from './stored-entry.ts';

interface RemovalOptions extends ParentFields {
  newKeys?: string[];
  movedTo?: string;
}

/**
 * Deletes `todo`, and returns false if it has changed since it was read. A tombstone remains only if there are
 * idempotency keys or a cascade to retain.
 *
 * A stream record does not identify who removed an item. So in a shared list the todo is always replaced, at least by a
 * transient tombstone that records `author`.
 */
export function removeTodo(table: Table, todo: TodoItem, author: Author, options: RemovalOptions): Promise<boolean> {
  if (todo.commands || options.newKeys?.length || options.cascade) return writeTombstone(table, todo, author, options);
  const when = buildUnchangedCondition(todo);
  if (!parseListPartition(todo).listId) return table.delete(todo, { when });
  return table.replace(todo, buildStoredItem(getTombstoneKey(todo), buildAuditFields(todo, author, Date.now())), {
    when,
  });
}

/**
 * Replaces `todo` with a tombstone that retains its idempotency keys for `COMMAND_LIMITS.days`. Returns false if the
 * stored todo's version or claim has changed.
 */
export function writeTombstone(
  table: Table,
  todo: TodoItem,
  author: Author,
  { newKeys = [], movedTo, cascade, hasSubtasks = todo.hasSubtasks }: RemovalOptions = {},
): Promise<boolean> {
  const tombstone: ItemFields<TombstoneItem> = {
    ...buildAuditFields(todo, author, Date.now()),
    ...buildDueIndexKeys(todo, cascade?.dueAt),
    commands: appendIdempotencyKeys(newKeys, todo) ?? [],
    movedTo,
    cascade,
    hasSubtasks,
    remains: {
      ...pickDeletedTodoMetadata(todo),
      remindedFor: todo.remindedFor,
      title: computeDigest(todo.description),
    },
    ttl: computeTtl(COMMAND_LIMITS.days),
  };
  // `claimId` must be unchanged: a concurrent move may have copied the todo, and the copy would survive the deletion.
  const when = and<TodoItem>(buildVersionCondition(todo), attributeUnchanged('claimId', todo.claimId));
  return table.replace(todo, buildStoredItem(getTombstoneKey(todo), tombstone), { when });
}

/** Deletes a tombstone without `commands`, whose only purpose is to put a deletion's author in the stream. */
export async function deleteTransientTombstone(table: Table, item: TombstoneItem | undefined): Promise<void> {
  if (!item || item.commands) return;
  await table.delete(item, { when: and(equals('type', 'deleted'), attributeNotExists('commands')), repeatable: true });
}
