import { EDITABLE_FIELDS, type Todo } from '@todo-stack/shared-types';
import {
  buildAddStep,
  buildDeleteStep,
  buildMoveStep,
  buildPatchSteps,
  type FieldPatch,
  type Step,
} from '@todo-stack/shared-types/rules';
import {
  type CommandRejection,
  findDependents,
  getCommandIds,
  isTodoCommand,
  type QueuedCommand,
  type QueuedTodoCommand,
} from './queued-command.ts';

// Migrations of the stored queue. Version 1 holds REST changes, and version 2 a command for each subtask of a changed
// todo.

const ID_PREFIX = 'released-';

export interface QueueEntryV1 {
  /** The time of the change, in microseconds. */
  number: number;
  change:
    | { kind: 'add'; todo: Todo; isNew: boolean }
    | { kind: 'edit'; todo: Todo; patch: FieldPatch }
    | { kind: 'move'; todo: Todo; to: string | undefined }
    | { kind: 'remove'; todo: Todo };
  wasTried?: boolean;
  refusal?: CommandRejection;
}

export function isMigrated({ command }: Step): boolean {
  return command.id.startsWith(ID_PREFIX);
}

/** Deterministic, so that a repeated migration gives the same command ids. */
export function migrateQueueEntry({ number, change, wasTried, refusal }: QueueEntryV1): QueuedTodoCommand[] {
  let idCount = 0;
  const newId = (): string => `${ID_PREFIX}${number}-${idCount++}`;
  const context = { now: Math.floor(number / 1000), timeZone: 'UTC', newId };
  const { todo } = change;
  function createSteps(): Step[] {
    if (change.kind === 'add') return [buildAddStep(todo, context)];
    if (change.kind === 'move') return [buildMoveStep(todo, change.to, context)];
    if (change.kind === 'edit') return buildPatchSteps(todo, replaceEmptyWithNull(change.patch), context);
    const { command } = buildDeleteStep(todo, context, false);
    // A todo of version 1 lacks these fields even if the server's has them, so they must not be compared.
    const ignored = { tags: undefined, remindBefore: undefined };
    return [
      { todo, command: command.type === 'delete' ? { ...command, seen: { ...command.seen, ...ignored } } : command },
    ];
  }
  return createSteps().map((step, index) => ({
    ...step,
    // An edit with `done` is two commands, and the next entry may have the next number.
    number: number + index / 2,
    refusal: refusal && { ...refusal, isConflict: refusal.isConflict && step.command.type === 'edit' },
    mayHaveArrived: wasTried && change.kind === 'add' && change.isNew,
  }));
}

/**
 * Returns the commands of a version 2 queue that shift the subtasks of a repeating todo, and their undos. The server
 * shifts those itself. The other commands for subtasks stay: they are moot once the server has done the same.
 */
export function findSubtaskShifts(queue: readonly QueuedCommand[]): QueuedCommand[] {
  const todoCommands = queue.filter(isTodoCommand);
  const closedTodoIds = new Map(
    todoCommands.flatMap(({ command: { id, type }, todo }) =>
      type === 'complete' || type === 'skip' ? [[id, todo.id]] : [],
    ),
  );
  const shifts = todoCommands.filter(
    ({ command: { type, needs }, todo }) => type === 'edit' && (closedTodoIds.get(needs ?? '') ?? todo.id) !== todo.id,
  );
  return [...shifts, ...findDependents(queue, getCommandIds(shifts))];
}

function replaceEmptyWithNull(patch: FieldPatch): FieldPatch {
  const fields = EDITABLE_FIELDS.filter((field) => patch[field] !== undefined);
  return Object.fromEntries(fields.map((field) => [field, patch[field] === '' ? null : patch[field]]));
}
