import type { Todo } from '../../contract/todo.ts';
import { computeSilencedUntil } from '../reminder-alerts.ts';
import { applyMove } from './apply.ts';
import { applyDateChange } from './date-change.ts';
import { incrementVersion, markDone, markOpen } from './fields.ts';
import { buildShiftPatch } from './reschedule.ts';
import { shiftDeadline } from './series.ts';
import type { ApplyResult, Cascade, RuleContext, TodoState } from './state.ts';

// The effect of a parent's change on its subtasks. The server applies it to the table, and a device to its replica.

export type SubtaskNode = Pick<TodoState, 'id' | 'parentId' | 'createdAt' | 'attachedAt'>;

export interface SubtaskChange<Node extends SubtaskNode> {
  subtask: Node;
  cascade: Cascade;
}

/**
 * Returns the changes that `cascade` makes below `parent`, as one array for each depth, shallowest first. `nodes` holds
 * at least the subtasks of the parent's list.
 */
export function planCascade<Node extends SubtaskNode>(
  parent: Pick<Todo, 'id' | 'parentId'>,
  nodes: readonly Node[],
  cascade: Cascade,
): SubtaskChange<Node>[][] {
  const childrenById = Map.groupBy(nodes, ({ parentId }) => parentId);
  const cycleIds = findCycleIds(parent, nodes);
  const cutoff = cascade.type === 'delete' ? cascade.at : cascade.type === 'complete' ? cascade.completedAt : undefined;
  // The user cannot have meant a subtask that was added later, or a todo of a cycle, which counts as top level.
  const isExempt = ({ id, attachedAt, createdAt }: Node): boolean =>
    cascade.type === 'detach' || cycleIds.has(id) || (cutoff !== undefined && (attachedAt ?? createdAt) > cutoff);
  const isParentDeleted = cascade.type === 'delete' || cascade.type === 'detach';
  const levels: SubtaskChange<Node>[][] = [];
  for (let parentIds = [parent.id]; parentIds.length > 0;) {
    const children = parentIds.flatMap((id) => childrenById.get(id) ?? []);
    const { included = [], exempt = [] } = Object.groupBy(children, (node) => (isExempt(node) ? 'exempt' : 'included'));
    levels.push([
      ...included.map((subtask) => ({ subtask, cascade })),
      ...(isParentDeleted ? exempt : []).map((subtask) => ({ subtask, cascade: { type: 'detach' } as const })),
    ]);
    parentIds = included.map(({ id }) => id);
  }
  return levels;
}

/** The ids of the cycle of `parentId`s that `parent` is part of. The set is empty if there is none. */
function findCycleIds(parent: Pick<Todo, 'id' | 'parentId'>, nodes: readonly SubtaskNode[]): Set<string> {
  const parentIds = new Map(nodes.map(({ id, parentId }) => [id, parentId])).set(parent.id, parent.parentId);
  const ancestorIds = new Set<string>();
  for (let id = parent.parentId; id !== undefined && !ancestorIds.has(id); id = parentIds.get(id)) ancestorIds.add(id);
  return ancestorIds.has(parent.id) ? ancestorIds : new Set([parent.id]);
}

/** Applies `cascade` to one subtask. It causes no further cascade, since `planCascade` covers every depth. */
export function applyCascade(subtask: TodoState, cascade: Cascade, context: RuleContext): ApplyResult {
  if (cascade.type === 'delete') return { outcome: 'applied', todo: undefined, cascades: [] };
  const updated = updateSubtask(subtask, cascade, context);
  if (updated === subtask) return { outcome: 'moot' };
  const silencedUntil = computeSilencedUntil(subtask, updated, new Date(context.now).toISOString(), context.timeZone);
  return { outcome: 'applied', todo: incrementVersion({ ...updated, silencedUntil }, context), cascades: [] };
}

/** Returns `subtask` itself if nothing changes. */
function updateSubtask(
  subtask: TodoState,
  cascade: Exclude<Cascade, { type: 'delete' }>,
  context: RuleContext,
): TodoState {
  const { done, completedAt, completedBy, priorCompletion } = subtask;
  switch (cascade.type) {
    case 'detach':
      return { ...subtask, parentId: undefined, attachedAt: undefined };
    case 'move':
      return applyMove(subtask, context);
    // A repeating subtask ends with its parent, and is not advanced.
    case 'complete':
      return done ? subtask : markDone(subtask, { completedAt: cascade.completedAt, completedBy: context.userId });
    case 'reopen':
      return done && completedAt === cascade.completedAt ? markOpen(subtask) : subtask;
    case 'advance': {
      const completion = { occurrence: cascade.occurrence, completedAt, completedBy };
      const reopened = done
        ? { ...markOpen({ ...subtask, wasSnoozedUntil: undefined }), priorCompletion: completion }
        : subtask;
      return shiftSubtask(reopened, cascade.dayCount, context.timeZone);
    }
    default: {
      const shifted = shiftSubtask(subtask, cascade.dayCount, context.timeZone);
      if (priorCompletion?.occurrence !== cascade.occurrence) return shifted;
      return { ...(done ? shifted : markDone(shifted, priorCompletion)), priorCompletion: undefined };
    }
  }
}

/** A repeating subtask keeps its own dates. */
function shiftSubtask(subtask: TodoState, dayCount: number, timeZone: string): TodoState {
  if (subtask.repeat || dayCount === 0) return subtask;
  const { dueDate } = buildShiftPatch(subtask, dayCount, timeZone);
  const moved = dueDate
    ? applyDateChange(subtask, { ...subtask, dueDate, snoozedUntil: undefined }, timeZone)
    : subtask;
  return shiftDeadline(moved, dayCount);
}
