import type { AppliedCommand, TodoChange } from './replay.ts';
import {
  buildAddStep,
  buildDeleteStep,
  buildDoneStep,
  buildMoveStep,
  buildPatchSteps,
  type CommandContext,
  listChangedFields,
  pickFieldPatch,
  type Step,
  withDependency,
} from './steps.ts';

/**
 * Returns the steps that undo `appliedCommands`, in reverse order. Each depends on the command that it undoes, since
 * the server may still find that command moot or refuse it.
 */
export function buildUndoSteps(appliedCommands: readonly AppliedCommand[], context: CommandContext): Step[] {
  return [...appliedCommands]
    .reverse()
    .flatMap((applied) =>
      invertCommand(applied, context).map((step) => (step.command.needs ? step : withDependency(applied, step))),
    );
}

function invertCommand({ command, before, after, subtaskChanges }: AppliedCommand, context: CommandContext): Step[] {
  // Someone else may have added subtasks since, and those must stay.
  if (!before) return after ? [buildDeleteStep(after, context, false)] : [];
  if (!after) return [{ before, after }, ...subtaskChanges].flatMap((change) => revertChange(change, context));
  // The server reverts the subtasks along with their parent.
  switch (command.type) {
    case 'complete':
    case 'skip':
      return [buildDoneStep({ ...after, dueDate: before.dueDate }, false, context)];
    case 'reopen':
      return [buildDoneStep(after, true, { ...context, now: Date.parse(before.completedAt ?? '') || context.now })];
    case 'move': {
      const moveBackStep = buildMoveStep(after, before.listId, context);
      // Only the server knows whether the move cleared the assignee. If it did not, this edit is moot.
      const assignSteps = [{ before }, ...subtaskChanges].flatMap(({ before: todo }) =>
        todo ? buildPatchSteps({ ...todo, assignee: undefined }, { assignee: todo.assignee }, context) : [],
      );
      return [moveBackStep, ...assignSteps.map((step) => withDependency(moveBackStep, step))];
    }
    default:
      return revertChange({ before, after }, context);
  }
}

/** Adds a deleted todo again, or sets an edited todo's fields back. */
function revertChange({ before, after }: TodoChange, context: CommandContext): Step[] {
  if (!before) return [];
  if (!after) return [buildAddStep(before, context)];
  return buildPatchSteps(after, pickFieldPatch(before, listChangedFields(before, after)), context);
}
