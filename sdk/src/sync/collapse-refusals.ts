import { type Command, EDITABLE_FIELDS, type EditableField, withNormalizedArrays } from '@todo-stack/shared-types';
import {
  findDependents,
  getCommandIds,
  isEditCommand,
  isSameTodo,
  isTodoCommand,
  type QueuedCommand,
  type QueuedEdit,
} from './queued-command.ts';

const UNDO_TYPES: Record<Command['type'], Command['type']> = {
  add: 'delete',
  delete: 'add',
  edit: 'edit',
  move: 'move',
  complete: 'reopen',
  skip: 'reopen',
  reopen: 'complete',
};

/** A later edit of these replaces a refused one only if it continues its text. */
const TEXT_FIELDS: readonly EditableField[] = ['description', 'notes'];

/**
 * Returns `queue` with only the refusals that the user still has to see: none that they have undone, and one for
 * successive edits of a field. `acceptedIds` are the commands of `queue` that were just applied or moot.
 */
export function collapseRefusals(queue: readonly QueuedCommand[], acceptedIds: readonly string[]): QueuedCommand[] {
  const dependentsById = Map.groupBy(queue, ({ command }) => command.needs);
  const undone = queue.filter(
    (queued) => queued.refusal && dependentsById.get(queued.command.id)?.some((other) => isUndoOf(other, queued)),
  );
  const dropped = new Set([...undone, ...findDependents(queue, getCommandIds(undone))]);
  const collapsed = new Map(queue.filter((queued) => !dropped.has(queued)).map((queued) => [queued.number, queued]));
  const refusedNumbersByTodoId = new Map<string, number[]>();
  for (let later of [...collapsed.values()].filter(isEditCommand)) {
    if (!later.refusal && !acceptedIds.includes(later.command.id)) continue;
    const refusedNumbers = refusedNumbersByTodoId.get(later.todo.id) ?? [];
    for (const number of refusedNumbers) {
      const earlier = collapsed.get(number);
      if (!earlier || !isEditCommand(earlier) || !isSameTodo(earlier.todo, later.todo)) continue;
      const hasText = listFields(earlier).some((field) => TEXT_FIELDS.includes(field));
      const isChained = continuesEdit(later, earlier);
      if (isChained && later.refusal) {
        later = combineEdits(earlier, later, later);
        collapsed.set(later.number, later).delete(number);
      } else if (isChained && hasText) collapsed.set(number, combineEdits(earlier, later, earlier));
      else if (!hasText && listFields(earlier).every((field) => listFields(later).includes(field)))
        collapsed.delete(number);
    }
    if (later.refusal) refusedNumbersByTodoId.set(later.todo.id, [...refusedNumbers, later.number]);
  }
  return [...collapsed.values()].filter((queued) => !(queued.refusal && isEditCommand(queued) && isNoOp(queued)));
}

function isUndoOf(undo: QueuedCommand, queued: QueuedCommand): boolean {
  if (!isTodoCommand(undo) || !isTodoCommand(queued)) return false;
  return undo.todo.id === queued.todo.id && undo.command.type === UNDO_TYPES[queued.command.type];
}

function listFields({ command }: QueuedEdit): EditableField[] {
  return EDITABLE_FIELDS.filter((field) => command.set[field] !== undefined);
}

/** Whether the value of `field` that `seenBy` saw is the one that `setBy` sets. */
function seesValue(seenBy: QueuedEdit, setBy: QueuedEdit, field: EditableField): boolean {
  const [seen, set] = [withNormalizedArrays(seenBy.command.seen ?? {}), withNormalizedArrays(setBy.command.set)];
  return JSON.stringify(seen[field]) === JSON.stringify(set[field]);
}

function continuesEdit(later: QueuedEdit, earlier: QueuedEdit): boolean {
  const sharedFields = listFields(later).filter((field) => listFields(earlier).includes(field));
  return sharedFields.length > 0 && sharedFields.every((field) => seesValue(later, earlier, field));
}

function isNoOp(queued: QueuedEdit): boolean {
  return listFields(queued).every((field) => seesValue(queued, queued, field));
}

/** One edit from what `earlier` saw to what `later` sets, with the id, number and refusal of `identity`. */
function combineEdits(earlier: QueuedEdit, later: QueuedEdit, identity: QueuedEdit): QueuedEdit {
  const set = { ...earlier.command.set, ...later.command.set };
  const seen = { ...later.command.seen, ...earlier.command.seen };
  return { ...identity, todo: earlier.todo, command: { ...identity.command, set, seen } };
}
