import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { parseFile, parseText } from '../../src/formats/import/parse-file.ts';
import { ApiError } from '../../src/platform/api-error.ts';

export function readFixture(name) {
  return readFileSync(new URL(`fixtures/${name}`, import.meta.url));
}

const DEFAULTS = { timeZone: 'UTC', now: Date.parse('2026-12-22T12:00:00Z') };

function toTestResult({ rows, warnings, fingerprint: _, ...rest }) {
  return { ...rest, todos: rows.map(({ todo }) => todo), warnings: warnings.list() };
}

export function parseImport(file, options = {}) {
  return toTestResult(parseText(Buffer.from(file), { ...DEFAULTS, ...options }));
}

/** Like `parseImport`, for a zip or a workbook. */
export async function parseContainer(file, options = {}) {
  return toTestResult(await parseFile(Buffer.from(file), { ...DEFAULTS, ...options }));
}

/** Returns the format, todos and problems, without the file's warnings, encoding and columns. */
export function parseRows(file, options) {
  const { format, todos, problems } = parseImport(file, options);
  return { format, todos, problems };
}

export function parseWarnings(file, options) {
  return parseImport(file, options).warnings.map(({ message }) => message);
}

/** Returns each todo's title, prefixed with its ancestors' titles, sorted by `position`. */
export function listTodoPaths({ todos }) {
  const formatPath = ({ description, parentId }) =>
    parentId ? `${formatPath(todos.find(({ id }) => id === parentId))} > ${description}` : description;
  return todos.toSorted((a, b) => (a.position < b.position ? -1 : 1)).map(formatPath);
}

/** Returns a file's todos without `id`, `parentId` and `position`. */
export function parseContents(file, options) {
  return parseImport(file, options).todos.map(({ id, parentId, position, ...content }) => content);
}

export function parseFieldValues(field, file, options) {
  return parseImport(file, options).todos.map((todo) => todo[field]);
}

export function getParseError(file, options) {
  try {
    parseImport(file, options);
  } catch (error) {
    if (error instanceof ApiError) return error;
    throw error;
  }
  return expect.fail('The file was accepted.');
}

export function buildCalendar(...tasks) {
  const lines = tasks.flatMap((task) => ['BEGIN:VTODO', ...task, 'END:VTODO']);
  return ['BEGIN:VCALENDAR', ...lines, 'END:VCALENDAR'].join('\r\n');
}
