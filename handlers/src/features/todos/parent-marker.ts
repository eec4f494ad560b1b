import { COMMAND_LIMITS } from '@todo-stack/shared-types';
import { BoundedMap } from '../../platform/collections.ts';
import { type Author, getTodoRange, getTombstoneKey, type TodoItem } from '../../platform/items/todos.ts';
import { ABSENT, equals, or } from '../../platform/table/conditions.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import { type ItemKey, parseListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { computeTtl } from '../../platform/time.ts';
import { buildAuditFields, IS_TODO } from './item.ts';
import { readStoredEntry } from './stored-entry.ts';

// Invariant: `hasSubtasks` is set at a parent's key before a todo is stored with that `parentId`. There is no index on
// `parentId`, so this attribute is what spares every other todo a read of its list.

/** If the parent does not exist, this marks a tombstone, from which a todo that is created later takes the attribute. */
export async function markAsParent(table: Table, key: ItemKey<TodoItem>, author: Author): Promise<void> {
  const { writtenAt, clientId, requestId } = buildAuditFields(key, author, Date.now());
  await retryOnConflict(async () => {
    const entry = await readStoredEntry(table, key);
    if (entry?.hasSubtasks) return entry;
    if (entry?.type === 'todo') return table.update(key, { set: { hasSubtasks: true }, when: IS_TODO });
    return table.update(getTombstoneKey(key), {
      set: { hasSubtasks: true },
      init: { writtenAt, clientId, requestId, commands: [], ttl: computeTtl(COMMAND_LIMITS.days) },
      when: or(ABSENT, equals('type', 'deleted')),
    });
  });
}

/** By partition key. An entry cannot become stale: a todo that has gained a subtask since has `hasSubtasks`. */
const parentIdsCache = new BoundedMap<string, Set<string | undefined>>(100);

/** For an item that has no `hasSubtasks`, this reads the list, at most once in each function instance. */
export async function resolveHasSubtasks(table: Table, todo: TodoItem): Promise<boolean> {
  if (todo.hasSubtasks !== undefined) return todo.hasSubtasks;
  let parentIds = parentIdsCache.get(todo.pk);
  if (!parentIds) {
    const pages = await Array.fromAsync(table.queryProjection(getTodoRange(parseListPartition(todo)), ['parentId']));
    parentIds = new Set(pages.flat().map(({ parentId }) => parentId));
    parentIdsCache.set(todo.pk, parentIds);
  }
  return parentIds.has(todo.id);
}
