import * as v from 'valibot';
import { filterInputFields, Me } from './account.ts';
import { Color, clearable, RequiredString, text } from './fields.ts';
import { Member, type Role } from './lists.ts';
import { Position, TODO_LIMITS } from './todo-fields.ts';

// A record is anything besides a todo that a device stores. The change log, /sync, the command queue and IndexedDB
// handle a record by its `RecordRef` alone.

export const MAX_CATEGORIES = 200;

interface RecordKindDeclaration {
  /** A record of the user has no `listId`, and a credential for one list can neither read nor write it. */
  owner: 'user' | 'list';
  schema: v.GenericSchema<unknown, RecordRef>;
  /** Set if commands write this kind: the role that they need in a shared list, and the fields of an `add`. */
  write?: { role: Role; fields: v.ObjectEntries };
}

export const RecordRef = v.object({ kind: v.string(), id: v.string(), listId: v.optional(v.string()) });
export type RecordRef = v.InferOutput<typeof RecordRef>;

const { usage: _usage, ...meFields } = Me.entries;

export const RECORD_KINDS = {
  me: {
    owner: 'user',
    schema: v.object({ ...RecordRef.entries, kind: v.literal('me'), ...meFields }),
  },
  member: {
    owner: 'list',
    schema: v.object({ ...RecordRef.entries, kind: v.literal('member'), ...Member.entries }),
  },
  filter: {
    owner: 'user',
    schema: v.object({ ...RecordRef.entries, kind: v.literal('filter'), name: v.string(), q: v.string() }),
    write: { role: 'editor', fields: filterInputFields },
  },
  category: {
    owner: 'list',
    schema: v.object({
      ...RecordRef.entries,
      kind: v.literal('category'),
      name: v.string(),
      position: v.optional(v.string()),
      color: v.optional(v.string()),
    }),
    write: {
      role: 'editor',
      fields: {
        name: text(TODO_LIMITS.category, RequiredString),
        position: clearable(Position),
        color: clearable(Color),
      },
    },
  },
} as const satisfies Record<string, RecordKindDeclaration>;

export type RecordKind = keyof typeof RECORD_KINDS;

/** The kinds that commands write. */
export type WritableKind = {
  [Kind in RecordKind]: (typeof RECORD_KINDS)[Kind] extends { write: object } ? Kind : never;
}[RecordKind];

export function isRecordKind(name: string): name is RecordKind {
  return Object.hasOwn(RECORD_KINDS, name);
}

export function isWritableKind(name: string): name is WritableKind {
  return isRecordKind(name) && 'write' in RECORD_KINDS[name];
}

export const RECORD_KIND_NAMES: readonly RecordKind[] = Object.keys(RECORD_KINDS).filter(isRecordKind);

export const SyncRecord = v.variant(
  'kind',
  Object.values(RECORD_KINDS).map(({ schema }) => schema),
);
export type SyncRecord = v.InferOutput<typeof SyncRecord>;
export type RecordByKind<Kind extends RecordKind> = Extract<SyncRecord, { kind: Kind }>;
export type WritableRecord = RecordByKind<WritableKind>;

/** Returns a key that is unique across kinds and lists. Devices store records under it. */
export function getRecordKey({ kind, listId = '', id }: RecordRef): string {
  return `${kind}:${listId}:${id}`;
}

export function selectRecords<Kind extends RecordKind>(
  records: Iterable<SyncRecord>,
  kind: Kind,
): RecordByKind<Kind>[] {
  return [...records].filter((record): record is RecordByKind<Kind> => record.kind === kind);
}
