import type { CommandByType, EditableField, Todo } from '@todo-stack/shared-types';
import type { RecordStep } from '@todo-stack/shared-types/records';
import type { Step } from '@todo-stack/shared-types/rules';

/** A command for a todo, or for a record of any kind. */
export type AnyStep = Step | RecordStep;

export interface CommandRejection {
  /** A sentence for the user. */
  reason: string;
  /** Whether the user can resolve it in the editor. */
  isConflict: boolean;
  /** The problem's `reason`. Rejections that earlier releases stored have none. */
  cause?: string;
}

interface QueueFields {
  /** Commands are sent in ascending order of this. */
  number: number;
  /** Set if the server refused it. It then waits for the user, and blocks only the commands that need it. */
  refusal?: CommandRejection;
  /** How often the engine has sent it again by itself, after an internal error or a refusal. */
  resendCount?: number;
  /** Set on a migrated `add` that was already sent by REST, so that the server would not recognize its id. */
  mayHaveArrived?: boolean;
}

/** A command that the server has yet to apply. Devices store it, so its property names are a stored format. */
export type QueuedCommand = QueuedTodoCommand | QueuedRecordCommand;
export interface QueuedTodoCommand extends Step, QueueFields {}
export interface QueuedEdit extends QueuedTodoCommand {
  command: CommandByType<'edit'>;
}
export interface QueuedRecordCommand extends RecordStep, QueueFields {}

export function isTodoCommand(queued: QueuedCommand): queued is QueuedTodoCommand {
  return 'todo' in queued;
}

export function isEditCommand(queued: QueuedCommand): queued is QueuedEdit {
  return isTodoCommand(queued) && queued.command.type === 'edit';
}

/** Whether both are versions of one todo, possibly in different lists. */
export function isSameTodo(a: Todo, b: Todo): boolean {
  return a.id === b.id && (a.listId === b.listId || a.createdAt === b.createdAt);
}

/** Returns `queued` with only `fields` in its `set` and `seen`. */
export function pickEditFields(queued: QueuedEdit, fields: readonly EditableField[]): QueuedEdit {
  const pick = (patch: object): object =>
    Object.fromEntries(Object.entries(patch).filter(([name]) => fields.some((field) => field === name)));
  const { set, seen } = queued.command;
  return { ...queued, command: { ...queued.command, set: pick(set), seen: seen && pick(seen) } };
}

/**
 * Returns `refused` as a pending command, followed by its direct dependents in `queue`. It gets a new id, since the
 * server may have recorded the old id's outcome.
 */
export function buildRetry(refused: QueuedCommand, queue: readonly QueuedCommand[]): QueuedCommand[] {
  const id = crypto.randomUUID();
  const dependents = queue.filter(({ command }) => command.needs === refused.command.id);
  return [
    { ...withCommandFields(refused, { id }), refusal: undefined },
    ...dependents.map((queued) => withCommandFields(queued, { needs: id })),
  ];
}

/** From the clock, so that two tabs interleave in time order, and never decreasing, even if the clock is set back. */
export function getNextNumber(queue: readonly QueuedCommand[]): number {
  return Math.max(Date.now() * 1000, (queue.at(-1)?.number ?? 0) + 1);
}

export function isRecordCommand(queued: QueuedCommand): queued is QueuedRecordCommand {
  return 'record' in queued;
}

export function withCommandFields<Each extends AnyStep>(step: Each, fields: { id?: string; needs?: string }): Each {
  return { ...step, command: { ...step.command, ...fields } };
}

export function getCommandIds(steps: readonly AnyStep[]): string[] {
  return steps.map(({ command }) => command.id);
}

/** The commands of `queue` that need any of `commandIds`, directly or indirectly. */
export function findDependents(queue: readonly QueuedCommand[], commandIds: readonly string[]): QueuedCommand[] {
  const neededIds = new Set(commandIds);
  return queue.filter(({ command: { id, needs } }) => needs && neededIds.has(needs) && neededIds.add(id));
}

/**
 * The commands that can be sent: neither refused, nor dependent on one that was refused or is among `unappliedIds`. Any
 * other command that has left the queue was applied, so `needs` holds across requests and tabs.
 */
export function selectPendingCommands(
  queue: readonly QueuedCommand[],
  unappliedIds: readonly string[],
): QueuedCommand[] {
  const refusedIds = getCommandIds(queue.filter(({ refusal }) => refusal));
  const blocked = new Set(findDependents(queue, [...refusedIds, ...unappliedIds]));
  return queue.filter((queued) => !queued.refusal && !blocked.has(queued));
}

/** More than the undo history of a page can refer to. */
const MAX_UNAPPLIED_IDS = 1000;

export function appendUnappliedIds(unappliedIds: readonly string[], commands: readonly QueuedCommand[]): string[] {
  return [...unappliedIds, ...getCommandIds(commands)].slice(-MAX_UNAPPLIED_IDS);
}
