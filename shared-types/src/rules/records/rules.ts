import type { ProblemReason } from '../../contract/problems.ts';
import type { RecordCommand } from '../../contract/record-commands.ts';
import type { WritableRecord } from '../../contract/records.ts';
import type { CommandContext } from '../commands/steps.ts';
import type { AppliedRecordCommand, RecordStep } from './steps.ts';

export interface RecordError {
  reason: ProblemReason;
  detail: string;
}

/** `record` is the state after the command. It is undefined if the record does not exist. */
export type RecordResult =
  | { outcome: 'applied' | 'moot'; record: WritableRecord | undefined }
  | { outcome: 'refused'; record: WritableRecord | undefined; error: RecordError };

/** The rules for writing one kind of record. */
export interface RecordRules {
  /** `siblings` are the records of the command's kind in its list. */
  apply(siblings: readonly WritableRecord[], command: RecordCommand): RecordResult;
  /** Returns the step that undoes `applied`. */
  invert(applied: AppliedRecordCommand, context: CommandContext): RecordStep;
}
