import { getRecordKey, type SyncRecord, selectRecords } from '../../contract/records.ts';
import type { CommandContext } from '../commands/steps.ts';
import { applyRecordCommand, RECORD_RULES } from './kinds.ts';
import type { AppliedRecordCommand, RecordStep } from './steps.ts';

/**
 * Applies `steps` to `records` in place, as the server will, and returns those that had an effect. If a step `needs` a
 * command that is not in `steps`, that command is assumed to be applied.
 */
export function replayRecordSteps(
  records: Map<string, SyncRecord>,
  steps: readonly RecordStep[],
): AppliedRecordCommand[] {
  const unappliedIds = new Set<string | null | undefined>();
  return steps.flatMap((step) => {
    const applied = unappliedIds.has(step.command.needs) ? undefined : applyStep(records, step);
    if (!applied) unappliedIds.add(step.command.id);
    return applied ?? [];
  });
}

function applyStep(
  records: Map<string, SyncRecord>,
  { command, record }: RecordStep,
): AppliedRecordCommand | undefined {
  const siblings = selectRecords(records.values(), command.kind).filter(({ listId }) => listId === record.listId);
  const { outcome, record: after } = applyRecordCommand(siblings, command);
  if (outcome !== 'applied') return undefined;
  if (after) records.set(getRecordKey(after), after);
  else records.delete(getRecordKey(record));
  return { command, record, before: siblings.find(({ id }) => id === record.id), after };
}

/**
 * Returns the steps that undo `appliedCommands`, in reverse order. Each depends on the command that it undoes, since
 * the server may still find that command moot or refuse it.
 */
export function buildRecordUndoSteps(
  appliedCommands: readonly AppliedRecordCommand[],
  context: CommandContext,
): RecordStep[] {
  return appliedCommands.toReversed().map((applied) => {
    const { command, record } = RECORD_RULES[applied.command.kind].invert(applied, context);
    return { record, command: { ...command, needs: applied.command.id } };
  });
}
