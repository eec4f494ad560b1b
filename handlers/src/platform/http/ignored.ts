import { FEEDS_PATH, formatFieldPath, getListIdSource, type Route } from '@todo-stack/shared-types';

// The API ignores unknown parameters and fields, and clients rely on that. It only reports them, in `x-ignored`.

const MAX_NAMES = 20;
const MAX_NAME_LENGTH = 60;

export function findUnknownParameters(route: Route, query: object = {}): string[] {
  const knownNames = [
    ...Object.keys(route.query?.entries ?? {}),
    getListIdSource(route) === 'query' && 'list',
    route.path.startsWith(FEEDS_PATH) && 'key',
  ];
  return Object.keys(query).filter((name) => !knownNames.includes(name));
}

/** Adds to `ignored` the path of each field of `input` that the schema omitted from `parsed`. */
export function collectIgnoredFields(
  ignored: Set<string>,
  input: unknown,
  parsed: unknown,
  path: (string | number)[] = [],
): void {
  if (input === parsed || !(input instanceof Object && parsed instanceof Object)) return;
  const parsedFields = new Map(Object.entries(parsed));
  for (const [key, value] of Object.entries(input)) {
    const fieldPath = [...path, Array.isArray(input) ? Number(key) : key];
    if (parsedFields.has(key)) collectIgnoredFields(ignored, value, parsedFields.get(key), fieldPath);
    else ignored.add(formatFieldPath(fieldPath));
  }
}

/** The names are untrusted input, so they are percent-encoded. */
export function buildIgnoredHeader(ignored: Set<string>): Record<string, string> {
  if (ignored.size === 0) return {};
  const names = [...ignored].slice(0, MAX_NAMES).map((name) =>
    name
      .toWellFormed()
      .replace(/[^\w.[\]-]+/g, encodeURIComponent)
      .slice(0, MAX_NAME_LENGTH),
  );
  return { 'x-ignored': names.join(', ') };
}
