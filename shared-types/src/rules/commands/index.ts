// The effect of each command on a todo. It is pure, so that the server and the app compute the same result.

export { applyCommand, applyMove, getCommandTime } from './apply.ts';
export { isOccurrenceSuperseded, matchesPatchField, rebaseEdit } from './conflicts.ts';
export { applySeriesTimeZone } from './date-change.ts';
export { incrementVersion } from './fields.ts';
export { buildUndoSteps } from './inverse.ts';
export * from './merge-notes.ts';
export * from './move-series.ts';
export { listFutureOccurrences } from './occurrences.ts';
export * from './passed-occurrences.ts';
export * from './replay.ts';
export {
  buildDayPatch,
  buildReschedulePatch,
  buildSchedulePatch,
  formatDueDateForList,
  resolveRemindBefore,
  type Schedule,
} from './reschedule.ts';
export { applyRestWrite, type RestWrite } from './rest-write.ts';
export { isCompletionIdempotent } from './series.ts';
export * from './state.ts';
export * from './steps.ts';
export * from './subtasks.ts';
export { buildRenameTagPatch, buildTagPatch, hasTag } from './tags.ts';
