import { DAY_MS } from '@todo-stack/shared-types';
import { wasPurged } from '../../access/purged.ts';
import { getTodoKey, getTreeExpiryKey, type TodoItem, type TreeExpiryItem } from '../../platform/items/todos.ts';
import { Lease } from '../../platform/jobs/lease.ts';
import { and, attributeUnchanged, equals } from '../../platform/table/conditions.ts';
import { type ItemKey, indexKeys, parseListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { computeTtl } from '../../platform/time.ts';
import type { TodoStore } from './commit.ts';
import { groupIntoTrees, isTreeCompleted, readTreeNodes, type TreeNode } from './trees.ts';

// Invariant: of a tree's todos only the root has a TTL, and only while the whole tree is completed. A write sees one
// todo, so it cannot tell that a subtask's parent is missing, or that the last open subtask has been completed. This
// job restores the invariant once a day, until the list has no subtask and no completed todo without a TTL.

/** Schedules the job for the list of `todo`, if `todo` is completed and has no TTL. An earlier due time is kept. */
export async function scheduleTreeExpiry(table: Table, todo: TodoItem | undefined): Promise<void> {
  if (!todo?.done || todo.ttl !== undefined) return;
  const partition = parseListPartition(todo);
  const key = getTreeExpiryKey(partition);
  await table.update(key, { init: indexKeys.due(key, Date.now() + DAY_MS), add: { wakes: 1 }, repeatable: true });
  if (await wasPurged(table, partition, todo.writtenAt)) await table.delete(key, { repeatable: true });
}

export async function runTreeExpiryJob(
  { table, archiveAfterDays }: TodoStore,
  key: ItemKey<TreeExpiryItem>,
  deadline: number,
): Promise<void> {
  const lease = await Lease.acquire(table, key, deadline);
  if (!lease) return;
  const partition = parseListPartition(key);
  // DynamoDB ignores a TTL that is more than five years in the past.
  const getTtl = ({ writtenAt }: TreeNode): number =>
    Math.max(computeTtl(0), computeTtl(archiveAfterDays, Date.parse(writtenAt)));
  const nodes = await readTreeNodes(table, partition);
  for (const tree of groupIntoTrees(nodes)) {
    const expiringNode = isTreeCompleted(tree) ? tree[0] : undefined;
    for (const node of tree) {
      const shouldExpire = node === expiringNode;
      if (shouldExpire === (node.ttl !== undefined)) continue;
      await table.update(getTodoKey(partition, node.id), {
        set: { archiveDeferred: true, ttl: shouldExpire ? getTtl(node) : null },
        when: and(equals('writtenAt', node.writtenAt), attributeUnchanged('writeId', node.writeId)),
      });
      if (!(await lease.renewOrRelease())) return;
    }
  }
  const needsAnotherRun = nodes.some(
    ({ done, ttl, parentId }) => parentId !== undefined || (done && ttl === undefined),
  );
  await lease.release(needsAnotherRun ? Date.now() + DAY_MS : undefined);
}
