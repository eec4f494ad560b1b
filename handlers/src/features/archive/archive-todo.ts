import { COMMAND_LIMITS } from '@todo-stack/shared-types';
import { wasPurged } from '../../access/purged.ts';
import { getTombstoneKey, type TodoItem } from '../../platform/items/todos.ts';
import { ABSENT, equals } from '../../platform/table/conditions.ts';
import { buildStoredItem } from '../../platform/table/items.ts';
import { parseListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { computeTtl, REPLAY_TTL_DAYS, toIsoString } from '../../platform/time.ts';
import type { StreamChange } from '../events/change.ts';
import { toTodo } from '../todos/item.ts';
import { buildUnchangedCondition } from '../todos/stored-entry.ts';
import { getArchiveKey, putArchiveEntry } from './entries.ts';

export interface ArchiveTables {
  table: Table;
  archive: Table;
}

/** A todo that TTL removed, and the stream record that holds its only copy. */
export interface Expiry {
  todo: TodoItem;
  change: StreamChange;
}

/** Archives a todo that TTL removed. Returns false if its list has been purged. */
export async function archiveExpiredTodo(tables: ArchiveTables, { todo, change }: Expiry): Promise<boolean> {
  if (!(await copyToArchive(tables, todo, change))) return false;
  // Keep the idempotency keys in a tombstone, so that a retried command does not recreate the archived todo.
  const { commands, writtenAt, clientId, requestId } = todo;
  const ttl = computeTtl(COMMAND_LIMITS.days, Date.parse(writtenAt));
  if (commands && ttl * 1000 > Date.now()) {
    const tombstone = { commands, writtenAt, clientId, requestId, ttl };
    await tables.table.put(getTombstoneKey(todo), tombstone, { when: ABSENT, repeatable: true });
  }
  return true;
}

/** Archives a live subtask, as part of the `change` that expired its root. Returns false if it stays in the list. */
export async function archiveSubtask(tables: ArchiveTables, todo: TodoItem, change: StreamChange): Promise<boolean> {
  const { table, archive } = tables;
  if (!todo.done || todo.claimId || todo.restoredFrom === change.sequence) return false;
  if (!(await copyToArchive(tables, todo, change))) return false;
  const { commands, writtenAt, clientId, requestId } = todo;
  const tombstone = {
    archived: true,
    commands,
    writtenAt,
    clientId,
    requestId,
    ttl: computeTtl(COMMAND_LIMITS.days),
  } as const;
  if (
    await table.replace(todo, buildStoredItem(getTombstoneKey(todo), tombstone), {
      when: buildUnchangedCondition(todo),
    })
  )
    return true;
  // If the todo is gone, a concurrent invocation may have archived it, and the entry is its only copy.
  if (await table.get(todo)) await deleteEntry(archive, todo, change);
  return false;
}

/** Puts an expired todo back in its list, without a TTL. Returns false if another item has taken its key. */
export async function reinsertTodo({ table, archive }: ArchiveTables, { todo, change }: Expiry): Promise<boolean> {
  const isInserted = await table.put(todo, { ...todo, ttl: undefined, archiveDeferred: true }, { when: ABSENT });
  if (!isInserted && (await table.get(todo))?.createdAt !== todo.createdAt) return false;
  // An entry without a todo keeps a replay of the record from inserting it again after a deletion.
  await putArchiveEntry(archive, todo, { sequence: change.sequence, ttl: computeTtl(REPLAY_TTL_DAYS) });
  if (await wasPurged(table, parseListPartition(todo), todo.writtenAt)) {
    await table.delete(todo, { when: equals('writtenAt', todo.writtenAt), repeatable: true });
    await deleteEntry(archive, todo, change);
  }
  return true;
}

/** Returns false, and leaves no entry, if the todo's list has been purged. */
async function copyToArchive(
  { table, archive }: ArchiveTables,
  todo: TodoItem,
  change: StreamChange,
): Promise<boolean> {
  const { sequence, at } = change;
  await putArchiveEntry(archive, todo, {
    sequence,
    todo: { ...toTodo(todo), archivedAt: toIsoString(at) },
    hasSubtasks: todo.hasSubtasks,
  });
  if (!(await wasPurged(table, parseListPartition(todo), todo.writtenAt))) return true;
  await deleteEntry(archive, todo, change);
  return false;
}

async function deleteEntry(archive: Table, todo: TodoItem, { sequence }: StreamChange): Promise<void> {
  await archive.delete(getArchiveKey(todo), { when: equals('sequence', sequence), repeatable: true });
}
