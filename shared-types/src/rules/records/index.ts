// The effect of each command on a record. It is pure, so that the server and the app compute the same result.

export { applyRecordCommand } from './kinds.ts';
export { findRecordByName } from './named-collection.ts';
export * from './replay.ts';
export type { RecordError, RecordResult } from './rules.ts';
export * from './steps.ts';
