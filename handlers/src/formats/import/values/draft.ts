import type {
  ImportColumn,
  ImportedTodo,
  ImportFormat,
  ImportProblem,
  Priority,
  Repeat,
  Todo,
} from '@todo-stack/shared-types';
import type { StructureField } from '../../export/fields.ts';
import type { ParseWarning } from '../text/parse-warning.ts';

/** The fields that only our own exports hold. */
export type StructureFields = Pick<Todo, StructureField>;

/**
 * A source value with no todo field, which is appended to the notes as "label: value". It is omitted if blank. `isRead`
 * marks a value that was read into a field after all, and is retained only for the legacy id.
 */
export type ExtraField = readonly [label: string, value: string | undefined, isRead?: boolean];

/** One row as a format's reader returns it, before validation and id allocation. */
export interface Draft {
  line: number;
  description: string;
  priority?: Priority;
  dueDate?: string;
  notes?: string;
  /** The first becomes the category, and the others are kept in the notes unless they are tags. */
  labels?: string[];
  /** The source's labels, as opposed to its lists and headings. They do not affect the row's id. */
  tags?: string[];
  done?: boolean;
  remindAt?: string;
  createdAt?: string;
  completedAt?: string;
  /** `remindAt`, `createdAt` and `completedAt` before the user's time zone is applied. */
  rawTimes?: (string | undefined)[];
  repeat?: Repeat;
  extraFields?: ExtraField[];
  warnings?: ParseWarning[];

  /** The reader's source objects for this row and for its parent. They are compared by identity. */
  row?: object;
  parent?: object;
  /** The row's sort order in its list, if the file gives one as a number. */
  rank?: number;

  /** The draft that is hashed into the legacy id. Defaults to this draft. No reader sets it: see `ids/`. */
  legacyDraft?: Draft;
  /** The id that the row has in the app that wrote it. */
  sourceId?: string;
  /** A key that identifies the row across exports, even if its content changes. If set, the id is its hash. */
  stableKey?: string;
  /** Set for a row of our own export, whose text is taken exactly as it is. */
  own?: { id: string; version?: number; updatedAt?: string; structure: StructureFields };
}

/** Readers yield a draft or a problem for each row, and warnings about the file as a whole. */
export type ReaderEntry = Draft | ImportProblem | ParseWarning;

/** A file, or one of several in a zip, or a workbook's sheet. */
export interface FilePart {
  /** The name of the file or sheet. Set only if there are several parts. */
  name?: string;
  format: ImportFormat;
  entries: Iterable<ReaderEntry>;
  encoding?: string;
  columns?: ImportColumn[];
}

/** A todo that has yet to be given its id. */
export type TodoContent = Omit<ImportedTodo, 'id'>;

export function isDraft(entry: ReaderEntry): entry is Draft {
  return 'description' in entry;
}

/** Applies `transform` to each draft, and passes the other entries through. */
export function* mapDrafts(entries: Iterable<ReaderEntry>, transform: (draft: Draft) => Draft): Generator<ReaderEntry> {
  for (const entry of entries) yield isDraft(entry) ? transform(entry) : entry;
}

/** Returns a warning that `value` could not be read into its field, or none if `value` is blank. */
export function warnUnreadValue(subject: string, value: string | undefined): ParseWarning[] {
  return value?.trim() ? [{ cause: `${subject} could not be read, and went into the notes`, value: value.trim() }] : [];
}
