import * as v from 'valibot';

const JsonStringArray = v.pipe(v.string(), v.parseJson(), v.array(v.string()));

/** Formats `items` as comma-separated text, or as JSON if that text would not parse back to the same items. */
export function formatListCell(items: readonly (string | number)[]): string {
  const names = items.map(String);
  const cell = names.join(', ');
  return JSON.stringify(parseListCell(cell)) === JSON.stringify(names) ? cell : JSON.stringify(names);
}

/** The exact inverse of `formatListCell`. */
export function parseListCell(cell: string): string[] {
  const json = cell.startsWith('["') ? v.safeParse(JsonStringArray, cell) : undefined;
  return json?.success ? json.output : cell.split(/[,;]/).flatMap((item) => item.trim() || []);
}
