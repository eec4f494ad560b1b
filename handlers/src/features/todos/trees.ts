import { getTodoRange, type TodoItem } from '../../platform/items/todos.ts';
import type { ListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';

const NODE_FIELDS = ['id', 'parentId', 'done', 'ttl', 'claimId', 'archiveDeferred', 'writtenAt', 'writeId'] as const;

/** The attributes of a todo that decide when its tree is archived. */
export type TreeNode = Pick<TodoItem, (typeof NODE_FIELDS)[number]>;

/** The root first, and each subtask after its parent. */
export type Tree = [root: TreeNode, ...subtasks: TreeNode[]];

/** Reads the whole list, since there is no index on `parentId`. */
export async function readTreeNodes(table: Table, partition: ListPartition): Promise<TreeNode[]> {
  return (await Array.fromAsync(table.queryProjection(getTodoRange(partition), NODE_FIELDS))).flat();
}

/** A todo whose parent is not in `nodes` is a root. So is one todo of each cycle, whatever the order of `nodes`. */
export function groupIntoTrees(nodes: readonly TreeNode[]): Tree[] {
  const nodesById = new Map<string | undefined, TreeNode>(nodes.map((node) => [node.id, node]));
  const childrenById = Map.groupBy(nodes, ({ parentId }) => parentId);
  const grouped = new Set<TreeNode>();

  function findRoot(node: TreeNode): TreeNode {
    const visited = new Set([node]);
    for (let current = node; ;) {
      const parent = nodesById.get(current.parentId);
      if (!parent || visited.has(parent)) return current;
      visited.add(parent);
      current = parent;
    }
  }

  const trees: Tree[] = [];
  for (const node of nodes.toSorted((a, b) => (a.id < b.id ? -1 : 1))) {
    if (grouped.has(node)) continue;
    const tree: Tree = [findRoot(node)];
    for (const member of tree) {
      grouped.add(member);
      for (const child of childrenById.get(member.id) ?? []) if (!grouped.has(child)) tree.push(child);
    }
    trees.push(tree);
  }
  return trees;
}

/** Whether every todo of `tree` is completed, and none is being moved. */
export function isTreeCompleted(tree: Tree): boolean {
  return tree.every(({ done, claimId }) => done && !claimId);
}
