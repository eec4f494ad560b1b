import type { Priority, TimeZone, Todo } from '@todo-stack/shared-types';
import type { FieldPatch } from '@todo-stack/shared-types/rules';
import type { TodoEdit } from '../changes/fields';

// A todo is ordered within its day, and a subtask also among its parent's subtasks. A subtask's `position` holds its key
// among those, optionally followed by `DAY_SEPARATOR` and its key within its day. A key that is absent is derived from
// the todo's fields, so reordering one todo among thousands writes only that todo.

const DIGITS = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const MAX_LENGTH = 100;
const DAY_SEPARATOR = '00DAY';
const PRIORITY_RANK: Record<Priority, number> = { high: 0, normal: 1, low: 2 };
/** The derived keys of todos without a time start with this, and so sort after every time. */
const UNTIMED_PREFIX = 'm9999';

export type Order = 'day' | 'subtasks';

function getStoredKeys({ position, parentId }: Todo): Partial<Record<Order, string>> {
  if (!parentId) return { day: position };
  const [subtasks, day] = position?.split(DAY_SEPARATOR) ?? [];
  return { subtasks, day };
}

/** Returns the key of `todo` in `order`. Within a day, it is by default the due time, priority and creation time. */
export function getSortKey(todo: Todo, zone: TimeZone, order: Order = todo.parentId ? 'subtasks' : 'day'): string {
  const storedKey = getStoredKeys(todo)[order];
  if (storedKey) return storedKey;
  const created = Date.parse(todo.createdAt);
  const tieBreak = todo.id.replace(/[^A-Za-z0-9]/g, '').slice(-6);
  // "x" sorts after the positions that an import assigns, which start with "n".
  if (order === 'subtasks') return `x${created}${tieBreak}`;
  const due = zone.tryParse(todo.dueDate);
  const prefix = due?.hasTime
    ? `m${new Date(due.wallClock).toISOString().slice(11, 16).replace(':', '')}`
    : UNTIMED_PREFIX;
  // Positions stored under the older newest-first order have a 7 after the rank. The 8 sorts this key after them.
  return `${prefix}${PRIORITY_RANK[todo.priority]}8${String(created).padStart(13, '0')}${tieBreak}`;
}

/**
 * Extends a `patch` that gives `todo` another due date, so that the todo stands by its time there. A todo without a time
 * keeps a position that is after all times, so todos that move together keep their order.
 */
export function withOrderReset(todo: Todo, patch: FieldPatch, zone: TimeZone): FieldPatch {
  const { day, subtasks } = getStoredKeys(todo);
  const isMoved = patch.dueDate !== undefined && (patch.dueDate ?? undefined) !== todo.dueDate;
  if (!day || !isMoved || patch.position !== undefined) return patch;
  const hasTime = zone.tryParse(patch.dueDate ?? undefined)?.hasTime;
  return !hasTime && day >= UNTIMED_PREFIX ? patch : { ...patch, position: subtasks ?? null };
}

export interface Insertion {
  /** The todos to insert, each with the parent that it is to have. */
  moved: readonly { todo: Todo; parentId: string | undefined }[];
  /** The other todos in `order`, sorted. */
  siblings: readonly Todo[];
  index: number;
  order: Order;
  zone: TimeZone;
}

/** Returns the edits that insert `moved` at `index`. They renumber the siblings only if no position fits. */
export function buildOrderEdits({ moved, siblings, index, order, zone }: Insertion): TodoEdit[] {
  function buildEdit({ todo, parentId }: Insertion['moved'][number], key: string): TodoEdit {
    const keys = { ...getStoredKeys(todo), [order]: key };
    const subtaskKey = keys.subtasks ?? getSortKey(todo, zone, 'subtasks');
    // Only a subtask's own order within its day is carried over, since a top-level position may be of any length.
    const hasDayKey = keys.day && (order === 'day' || todo.parentId);
    const position = parentId ? (hasDayKey ? subtaskKey + DAY_SEPARATOR + keys.day : subtaskKey) : key;
    return { todo, patch: { position, ...(parentId !== todo.parentId && { parentId: parentId ?? null }) } };
  }
  const [low, high] = [siblings[index - 1], siblings[index]].map((todo) => todo && getSortKey(todo, zone, order));
  const keys = findPositionsBetween(moved.length, low, high);
  const edits = moved.flatMap((item, itemIndex) => (keys[itemIndex] ? buildEdit(item, keys[itemIndex]) : []));
  const fits = ({ patch }: TodoEdit): boolean => (patch.position?.length ?? 0) <= MAX_LENGTH;
  if (keys.length === moved.length && edits.every(fits)) return edits;
  return siblings
    .map((todo) => ({ todo, parentId: todo.parentId }))
    .toSpliced(index, 0, ...moved)
    .map((item, itemIndex) => buildEdit(item, buildSpacedPosition(itemIndex)))
    .filter(fits);
}

/** Returns `count` ascending positions by bisection, or fewer if they do not fit. */
function findPositionsBetween(count: number, low: string | undefined, high: string | undefined): string[] {
  const middle = count > 0 ? findPositionBetween(low, high) : undefined;
  if (!middle) return [];
  const lowCount = Math.floor(count / 2);
  return [
    ...findPositionsBetween(lowCount, low, middle),
    middle,
    ...findPositionsBetween(count - lowCount - 1, middle, high),
  ];
}

/** Returns a position that sorts between `low` and `high`, or undefined if none fits in `MAX_LENGTH` characters. */
export function findPositionBetween(low = '', high?: string): string | undefined {
  let position = '';
  let isBounded = high !== undefined;
  for (let index = 0; index < MAX_LENGTH; index++) {
    const lowDigit = DIGITS.indexOf(low[index] ?? '0');
    const highDigit = isBounded ? DIGITS.indexOf(high?.[index] ?? '!') : DIGITS.length;
    if (highDigit < lowDigit) return undefined;
    if (highDigit - lowDigit > 1) return position + DIGITS[Math.floor((lowDigit + highDigit) / 2)];
    position += DIGITS[lowDigit];
    isBounded &&= highDigit === lowDigit;
  }
  return undefined;
}

/** Leaves gaps between consecutive indexes. Used to renumber todos when `findPositionBetween` returns undefined. */
function buildSpacedPosition(index: number): string {
  return `m${String(index).padStart(6, '0')}V`;
}
