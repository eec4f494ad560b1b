import { TRASH_DAYS } from '@todo-stack/shared-types';
import { pickRuleState, type TodoState } from '@todo-stack/shared-types/rules';
import { getUniqueTodoId, type TodoItem } from '../../platform/items/todos.ts';
import { buildTrashIndexKeys, type Deletion, getTrashKey, type TrashItem } from '../../platform/items/trash.ts';
import { ABSENT, attributeNotExists, attributeUnchanged } from '../../platform/table/conditions.ts';
import type { ItemFields } from '../../platform/table/items.ts';
import { NOT_INDEXED, parseListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { computeTtl } from '../../platform/time.ts';
import { toTodo } from './item.ts';
import { computeDigest } from './stored-entry.ts';

// Invariant: a todo leaves its list only after that version is in the trash, and an entry loses its todo only after a
// later version is in the list, or on request. So the only copy is never lost between two writes.
//
// If the deletion then fails, the entry stays, since a concurrent deletion may rely on it. Readers ignore an entry
// whose todo still exists (see trash/entries.ts).

/** An entry without a todo keeps a delayed request from storing an outdated one. No request takes this long. */
const CLEARED_ENTRY_DAYS = 1;

export type TrashEntry = TrashItem & { todo: TodoState };

/** Whether `item` holds a todo that can be restored. TTL can take days to remove an item. */
export function isTrashEntry(item: TrashItem | undefined): item is TrashEntry {
  return item?.todo !== undefined && item.ttl * 1000 > Date.now();
}

export function buildDeletion({ id, createdAt, version }: TodoItem, deletedAt: string): Deletion {
  return { deletionId: computeDigest(`${id} ${createdAt} ${version}`), deletedAt };
}

/** Copies `todo` to the trash. Returns false if it has changed since it was read; the caller retries. */
export async function putTrashEntry(
  table: Table,
  todo: TodoItem,
  fields: Pick<TrashItem, keyof Deletion | 'deletedBy' | 'hasSubtasks'>,
): Promise<boolean> {
  const partition = parseListPartition(todo);
  const key = getTrashKey(partition, todo.id);
  const entry: ItemFields<TrashItem> = {
    ...fields,
    ...buildTrashIndexKeys(partition, todo.id, fields.deletedAt),
    todo: { ...toTodo(todo), ...pickRuleState(todo) },
    ttl: computeTtl(TRASH_DAYS, Date.parse(fields.deletedAt)),
  };
  if (await table.put(key, entry, { when: ABSENT })) return true;
  // The order of these reads matters: if `todo` is still current, then `previous` holds no later version.
  const previous = await table.get(key);
  const current = await table.get(todo);
  if (current?.version !== todo.version || current.createdAt !== todo.createdAt) return false;
  if (isTrashEntry(previous) && previous.todo.createdAt !== todo.createdAt) await preserveEntry(table, previous);
  return table.put(key, entry, { when: attributeUnchanged('writeId', previous?.writeId) });
}

/** Copies the entry of an earlier todo with the same id to the key for its `getUniqueTodoId`. */
async function preserveEntry(table: Table, entry: TrashEntry): Promise<void> {
  const partition = parseListPartition(entry);
  const id = getUniqueTodoId(entry.todo);
  const indexKeys = buildTrashIndexKeys(partition, id, entry.deletedAt);
  await table.put(
    getTrashKey(partition, id),
    { ...entry, ...indexKeys, todo: { ...entry.todo, id }, originalId: entry.todo.id },
    { when: attributeNotExists('todo') },
  );
}

/** Removes the todo from `entry`, unless another deletion has replaced the entry since it was read. */
export async function clearTrashEntry(table: Table, entry: TrashItem): Promise<void> {
  await table.update<TrashItem>(entry, {
    set: { todo: null, ttl: computeTtl(CLEARED_ENTRY_DAYS), ...NOT_INDEXED },
    when: attributeUnchanged('writeId', entry.writeId),
  });
}
