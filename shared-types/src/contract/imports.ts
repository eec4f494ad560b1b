import * as v from 'valibot';
import { Count, oneOf, QueryFlag, Timestamp } from './fields.ts';
import { Todo } from './todo.ts';

export const IMPORT_FORMATS = [
  'json',
  'csv',
  'xlsx',
  'markdown',
  'todoist',
  'ticktick',
  'outlook',
  'takeout',
  'todotxt',
  'ics',
  'org',
  'taskpaper',
  'list',
  'trello',
  'mstodo',
] as const;
export type ImportFormat = (typeof IMPORT_FORMATS)[number];

/** The todo fields that a table's column can be mapped to. */
export const IMPORT_FIELDS = [
  'description',
  'notes',
  'dueDate',
  'priority',
  'done',
  'category',
  'remindAt',
  'repeat',
  'parentId',
  'position',
  'createdAt',
  'completedAt',
] as const;
export type ImportField = (typeof IMPORT_FIELDS)[number];

export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export const IMPORT_LIMITS = {
  bytes: 4 * 1024 * 1024,
  rows: 20_000,
  /** The maximum decompressed size of a workbook. For any other zip file, `bytes` limits the total. */
  workbookBytes: 32 * 1024 * 1024,
  zipEntries: 2000,
  /** Rows times columns, in a workbook or in JSON that is read as a table. */
  cells: 2_000_000,
} as const;

const Columns = v.pipe(
  v.string(),
  v.description("A table's fields in the order of its columns, empty to leave one to the notes."),
  v.metadata({ examples: ['description,,dueDate'] }),
  v.transform((list) => list.split(',').map((name) => name.trim() || undefined)),
  v.array(v.optional(v.picklist(IMPORT_FIELDS, `must list only these, or nothing: ${IMPORT_FIELDS.join(', ')}`))),
);

export const ImportQuery = v.object({
  dryRun: v.optional(v.pipe(QueryFlag, v.description('Show what would be created, and create nothing.'))),
  format: v.optional(v.pipe(oneOf(IMPORT_FORMATS), v.description('Overrides detection.'))),
  dateOrder: v.optional(v.pipe(oneOf(DATE_ORDERS), v.description('How to read a date like 03/04/2027.'))),
  encoding: v.optional(
    v.pipe(v.string(), v.description('A WHATWG label such as `windows-1250`. Overrides detection.')),
  ),
  columns: v.optional(Columns),
  header: v.optional(v.pipe(QueryFlag, v.description("`false` when a table's first row is a todo."))),
});
export type ImportQuery = v.InferOutput<typeof ImportQuery>;

export const ImportProblem = v.object({ line: Count, message: v.string() });
export type ImportProblem = v.InferOutput<typeof ImportProblem>;

export const ImportWarning = v.object({ line: v.optional(Count), message: v.string() });
export type ImportWarning = v.InferOutput<typeof ImportWarning>;

export const ImportColumn = v.object({ name: v.string(), field: v.optional(v.picklist(IMPORT_FIELDS)) });
export type ImportColumn = v.InferOutput<typeof ImportColumn>;

/** A todo parsed from a file. Only todo-stack's exports have `version` and all three timestamps. */
export const ImportedTodo = v.partial(Todo, ['version', 'createdAt', 'updatedAt']);
export type ImportedTodo = v.InferOutput<typeof ImportedTodo>;

const reportFields = {
  warnings: v.pipe(v.array(ImportWarning), v.description('What may not have been read as it was meant.')),
  problems: v.pipe(v.array(ImportProblem), v.description('The rows that were left out.')),
  problemCount: v.pipe(Count, v.description('More than the length of `problems` when they do not all fit the answer.')),
};

export const ImportPreview = v.object({
  format: v.picklist(IMPORT_FORMATS),
  total: v.pipe(Count, v.description('More than the length of `todos` when they do not all fit the answer.')),
  todos: v.array(ImportedTodo),
  isDuplicate: v.optional(
    v.pipe(v.boolean(), v.description('True if this file was imported before, and adds nothing.')),
  ),
  encoding: v.optional(v.pipe(v.string(), v.description('The one that the text was read in. A workbook has none.'))),
  columns: v.optional(
    v.pipe(v.array(ImportColumn), v.description('For a table. One with no field goes to the notes.')),
  ),
  ...reportFields,
});
export type ImportPreview = v.InferOutput<typeof ImportPreview>;

export const ImportJob = v.object({
  id: v.string(),
  status: v.picklist(['pending', 'running', 'done', 'failed']),
  format: v.picklist(IMPORT_FORMATS),
  total: v.pipe(Count, v.description('Usable rows.')),
  imported: Count,
  skipped: v.pipe(Count, v.description('Rows that were imported before.')),
  createdAt: Timestamp,
  ...reportFields,
});
export type ImportJob = v.InferOutput<typeof ImportJob>;

export const EXPORT_FORMATS = ['json', 'csv', 'ics'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];
