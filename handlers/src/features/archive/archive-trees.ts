import { awaitAll, createKeyedBatcher } from '../../platform/collections.ts';
import { asTodoItem, getArchiveItemKey, getTodoKey } from '../../platform/items/todos.ts';
import { type ListPartition, parseListPartition } from '../../platform/table/keys.ts';
import type { StreamChange } from '../events/change.ts';
import { groupIntoTrees, isTreeCompleted, readTreeNodes, type Tree, type TreeNode } from '../todos/trees.ts';
import { type ArchiveTables, archiveExpiredTodo, archiveSubtask, type Expiry, reinsertTodo } from './archive-todo.ts';
import { getArchiveKey } from './entries.ts';

interface Archiver extends ArchiveTables {
  /** Publishes `todo.archived` for an expiry. The relay cannot: it does not know whether the todo is reinserted. */
  publishEvent(change: StreamChange): Promise<void>;
}

/**
 * Returns the handler of TTL removals. A tree is archived as a unit, when its root expires and all of its todos are
 * completed. Any other expired todo is reinserted: a root with an open subtask, or an older subtask item with a TTL.
 *
 * A batch reads each of its lists once.
 */
export function createExpiryHandler(archiver: Archiver): (change: StreamChange) => Promise<void> {
  const addToBatch = createKeyedBatcher<Expiry>((pk, expiries) =>
    handleExpiries(archiver, parseListPartition({ pk }), expiries),
  );
  return async (change) => {
    const todo = asTodoItem(change.before);
    if (change.expired && todo) await addToBatch(todo.pk, { todo, change });
  };
}

async function handleExpiries(archiver: Archiver, partition: ListPartition, expiries: Expiry[]): Promise<void> {
  const expiriesById = new Map<string, Expiry>();
  const archivedIds = new Set<string>();
  for (const expiry of expiries) {
    const { todo, change } = expiry;
    // An id can expire twice in one batch, if a client has used it again.
    const previous = expiriesById.get(todo.id);
    if (previous) await archiveAndPublish(archiver, previous);
    expiriesById.delete(todo.id);
    const entry = await archiver.archive.get(getArchiveKey(todo));
    const isUnfinished = entry?.sequence === change.sequence && entry.todo !== undefined;
    if (isUnfinished) archivedIds.add(todo.id);
    // Otherwise the record is a replay, and its todo has been reinserted, restored or deleted.
    if (!entry || entry.sequence < change.sequence || isUnfinished) expiriesById.set(todo.id, expiry);
  }
  if (expiriesById.size === 0) return;

  const nodes = new Map<string, TreeNode>(expiriesById.values().map(({ todo }) => [todo.id, todo]));
  for (const node of await readTreeNodes(archiver.table, partition)) nodes.set(node.id, node);
  const trees = groupIntoTrees([...nodes.values()]).filter((tree) => tree.some(({ id }) => expiriesById.has(id)));
  await awaitAll(
    trees.map(async (tree) => {
      const [root] = tree;
      const rootExpiry = expiriesById.get(root.id);
      const isDue =
        rootExpiry?.todo === root && isTreeCompleted(tree) && (await isConfirmedRoot(archiver, partition, root));
      if (isDue) return archiveTree(archiver, tree, rootExpiry, expiriesById);
      for (const expiry of tree.flatMap(({ id }) => expiriesById.get(id) ?? [])) {
        if (archivedIds.has(expiry.todo.id) || !(await reinsertTodo(archiver, expiry)))
          await archiveAndPublish(archiver, expiry);
      }
    }),
  );
}

/** False if the parent `parentId` may be missing only because it has also expired, in a later stream batch. */
async function isConfirmedRoot(
  { archive }: Archiver,
  partition: ListPartition,
  { parentId, archiveDeferred }: TreeNode,
): Promise<boolean> {
  return (
    !parentId || archiveDeferred || (await archive.get(getArchiveItemKey(partition, parentId)))?.todo !== undefined
  );
}

/** Parents go first, so that no subtask is archived while its parent is live, even if this is interrupted. */
async function archiveTree(
  archiver: Archiver,
  [, ...subtasks]: Tree,
  root: Expiry,
  expiriesById: Map<string, Expiry>,
): Promise<void> {
  await archiveAndPublish(archiver, root);
  const archivedIds = new Set<string | undefined>([root.todo.id]);
  for (const node of subtasks) {
    const expiry = expiriesById.get(node.id);
    if (expiry) await archiveAndPublish(archiver, expiry);
    if (expiry?.todo !== node) {
      const todo = await archiver.table.get(getTodoKey(parseListPartition(root.todo), node.id));
      if (!todo || !archivedIds.has(todo.parentId) || !(await archiveSubtask(archiver, todo, root.change))) continue;
    }
    archivedIds.add(node.id);
  }
}

async function archiveAndPublish(archiver: Archiver, expiry: Expiry): Promise<void> {
  if (await archiveExpiredTodo(archiver, expiry)) await archiver.publishEvent(expiry.change);
}
