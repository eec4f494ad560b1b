import * as v from 'valibot';
import { commonFields, getObjectIssueMessage, withDescription } from './command-fields.ts';
import { Id } from './fields.ts';
import { isWritableKind, RECORD_KIND_NAMES, RECORD_KINDS, type WritableKind } from './records.ts';

/** Values of a kind's writable fields. `null` means no value. */
export type RecordFields = Readonly<Record<string, unknown>>;

export type RecordCommand = v.InferOutput<v.ObjectSchema<typeof commonFields, undefined>> & { kind: WritableKind } & (
    | { type: 'add'; recordId?: string | null; record: RecordFields }
    | { type: 'edit'; recordId: string; set: RecordFields; seen?: RecordFields | null }
    | { type: 'delete'; recordId: string; seen?: RecordFields | null }
  );

export const WRITABLE_KINDS: readonly WritableKind[] = RECORD_KIND_NAMES.filter(isWritableKind);

/** Returns the schema of the commands for `kind`, which derives from the kind's writable fields. */
export function createRecordCommandSchema(kind: WritableKind): v.GenericSchema<RecordCommand> {
  const fields: v.ObjectEntries = RECORD_KINDS[kind].write.fields;
  const record = v.object(fields, getObjectIssueMessage);
  const set = v.partial(record);
  const seen = v.nullish(withDescription(set, 'The values that the user saw; null for none.'));
  const base = { ...commonFields, kind: v.literal(kind) };
  const newId = v.nullish(withDescription(Id, "By default the command's id."));
  return v.variant(
    'type',
    [
      v.object({ ...base, type: v.literal('add'), recordId: newId, record }, getObjectIssueMessage),
      v.object({ ...base, type: v.literal('edit'), recordId: Id, set, seen }, getObjectIssueMessage),
      v.object({ ...base, type: v.literal('delete'), recordId: Id, seen }, getObjectIssueMessage),
    ],
    'must be one of add, edit, delete',
  );
}

export function getCommandRecordId({ id, recordId }: RecordCommand): string {
  return recordId ?? id;
}
