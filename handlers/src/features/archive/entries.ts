import { type ArchiveItem, getArchiveItemKey, getUniqueTodoId, type TodoItem } from '../../platform/items/todos.ts';
import {
  ABSENT,
  and,
  attributeExists,
  type Condition,
  compareAttribute,
  equals,
  or,
} from '../../platform/table/conditions.ts';
import type { ItemFields } from '../../platform/table/items.ts';
import { type ItemKey, parseListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { computeTtl, REPLAY_TTL_DAYS } from '../../platform/time.ts';

export function getArchiveKey(todo: TodoItem): ItemKey<ArchiveItem> {
  return getArchiveItemKey(parseListPartition(todo), todo.id);
}

/**
 * Stores `entry` under the key that `todo` had. It replaces no later entry, and no tombstone with the same `sequence`.
 */
export async function putArchiveEntry(archive: Table, todo: TodoItem, entry: ItemFields<ArchiveItem>): Promise<void> {
  const key = getArchiveKey(todo);
  await preservePreviousEntry(archive, key, entry.sequence, todo.createdAt);
  // A subtask may have been edited since a failed attempt stored its entry.
  const isRetry = and<ArchiveItem>(equals('sequence', entry.sequence), attributeExists('todo'));
  const when = or<ArchiveItem>(ABSENT, compareAttribute('sequence', '<', entry.sequence), isRetry);
  await archive.put(key, entry, { when, repeatable: true });
}

/** Removes the entry's todo, and keeps the entry for as long as its stream record could be replayed. */
export async function writeArchiveTombstone(
  archive: Table,
  key: ItemKey<ArchiveItem>,
  when: Condition<ArchiveItem>,
): Promise<void> {
  await archive.update(key, { set: { todo: null, ttl: computeTtl(REPLAY_TTL_DAYS) }, when });
}

/** If `key` holds an earlier todo with the same id, copies that entry to the key for its `getUniqueTodoId`. */
async function preservePreviousEntry(
  archive: Table,
  key: ItemKey<ArchiveItem>,
  sequence: string,
  createdAt: string,
): Promise<void> {
  const item = await archive.get(key);
  if (!item) return;
  const { sequence: previousSequence, todo } = item;
  if (!todo || previousSequence >= sequence || todo.createdAt === createdAt) return;
  const id = getUniqueTodoId(todo);
  await archive.put(
    getArchiveItemKey(parseListPartition(key), id),
    { ...item, todo: { ...todo, id } },
    { when: ABSENT, repeatable: true },
  );
}
