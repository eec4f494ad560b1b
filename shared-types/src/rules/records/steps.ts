import type { RecordCommand, RecordFields } from '../../contract/record-commands.ts';
import { RECORD_KINDS, type RecordRef, type WritableKind, type WritableRecord } from '../../contract/records.ts';
import type { CommandContext } from '../commands/steps.ts';

// Builds the commands for a user's actions on one record.

/** A command, and its record as the user saw it. */
export interface RecordStep {
  command: RecordCommand;
  record: WritableRecord;
}

/** An applied step, with its record before and after the command. */
export interface AppliedRecordCommand extends RecordStep {
  before: WritableRecord | undefined;
  after: WritableRecord | undefined;
}

/** A merge patch: an omitted field stays, and `null` clears. */
export type RecordPatch<Target> = { [Field in Exclude<keyof Target, keyof RecordRef>]?: Target[Field] | null };

export function buildAddRecordStep(record: WritableRecord, context: CommandContext): RecordStep {
  return { record, command: { ...buildCommandBase(record, context), type: 'add', record: pickFields(record) } };
}

/** The command is refused if a field of `set` no longer has its value in `record`. */
export function buildEditRecordStep<Target extends WritableRecord>(
  record: Target,
  set: RecordPatch<Target>,
  context: CommandContext,
): RecordStep {
  const seen = pickFields(record, Object.keys(set));
  return { record, command: { ...buildCommandBase(record, context), type: 'edit', set, seen } };
}

/** The command is refused if any field no longer has its value in `record`. */
export function buildDeleteRecordStep(record: WritableRecord, context: CommandContext): RecordStep {
  return { record, command: { ...buildCommandBase(record, context), type: 'delete', seen: pickFields(record) } };
}

/** The inverse for a kind whose commands only set fields. */
export function invertRecordCommand(
  { record, before, after }: AppliedRecordCommand,
  context: CommandContext,
): RecordStep {
  if (!after) return buildAddRecordStep(before ?? record, context);
  if (!before) return buildDeleteRecordStep(after, context);
  return buildEditRecordStep(after, pickFields(before, listDifferingFields(after, pickFields(before))), context);
}

/** Returns the names of the defined `fields` that have another value in `record`. */
export function listDifferingFields(record: RecordFields, fields: RecordFields): string[] {
  return Object.keys(fields).filter(
    (name) => fields[name] !== undefined && JSON.stringify(fields[name]) !== JSON.stringify(record[name] ?? null),
  );
}

/** Returns the values of `names`, by default all writable fields, with null for an absent value. */
function pickFields(
  record: WritableRecord,
  names: readonly string[] = Object.keys(RECORD_KINDS[record.kind].write.fields),
): RecordFields {
  const values: RecordFields = record;
  return Object.fromEntries(names.map((name) => [name, values[name] ?? null]));
}

function buildCommandBase(
  { kind, id, listId }: WritableRecord,
  { now, newId }: CommandContext,
): { id: string; kind: WritableKind; recordId: string; list?: string; at: string } {
  return { id: newId(), kind, recordId: id, list: listId, at: new Date(now).toISOString() };
}
