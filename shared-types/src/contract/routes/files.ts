import * as v from 'valibot';
import { FEEDS_PATH } from '../auth-context.ts';
import { oneOf, pageFields } from '../fields.ts';
import { EXPORT_FORMATS, IMPORT_LIMITS, ImportJob, ImportPreview, ImportQuery } from '../imports.ts';
import { filterFields, Todo, TodoQuery } from '../todo.ts';
import { buildListResponses, type Route } from './route.ts';

const feedDefaults = {
  method: 'GET',
  function: 'exports',
  scope: 'feeds:read',
  role: 'viewer',
  query: TodoQuery,
} as const;

export const fileRoutes = {
  csvFeed: {
    ...feedDefaults,
    path: `${FEEDS_PATH}todos.csv`,
    summary: 'Todos for a spreadsheet',
    answers: { 200: { description: 'A row for each todo.', media: ['text/csv'], headers: ['Link'] } },
  },
  calendarFeed: {
    ...feedDefaults,
    path: `${FEEDS_PATH}todos.ics`,
    summary: 'Todos for a calendar',
    answers: {
      200: {
        description: 'A task for each todo, and an event for each open one that is due.',
        media: ['text/calendar'],
        headers: ['Link'],
      },
    },
  },
  jsonFeed: {
    ...feedDefaults,
    path: `${FEEDS_PATH}todos.json`,
    summary: 'Todos for a script',
    answers: buildListResponses(Todo, 'Todos in id order.'),
  },
  exportTodos: {
    method: 'GET',
    path: '/export',
    summary: 'Download your todos',
    function: 'exports',
    scope: 'todos:read',
    role: 'viewer',
    query: v.object({ format: v.optional(oneOf(EXPORT_FORMATS), 'json'), ...filterFields, ...pageFields }),
    answers: {
      200: {
        description: 'A file that POST /imports reads back.',
        schema: v.array(Todo),
        media: ['text/csv', 'text/calendar'],
        headers: ['Link', 'Content-Disposition'],
      },
    },
  },
  createImport: {
    method: 'POST',
    path: '/imports',
    summary: 'Import a file',
    function: 'imports',
    scope: 'todos:write',
    role: 'editor',
    query: ImportQuery,
    uploadBytes: IMPORT_LIMITS.bytes,
    answers: {
      200: { description: 'With dryRun, what would be created.', schema: ImportPreview },
      202: { description: 'The import has started.', schema: ImportJob, headers: ['Location'] },
    },
    problems: ['unreadable_file', 'ambiguous_dates'],
  },
  getImport: {
    method: 'GET',
    path: '/imports/{id}',
    summary: "Read an import's progress",
    function: 'imports',
    scope: 'todos:write',
    role: 'viewer',
    answers: { 200: { description: 'The import.', schema: ImportJob } },
    problems: ['not_found'],
  },
} as const satisfies Record<string, Route>;
