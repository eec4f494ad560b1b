import type { RecordByKind } from '../contract/records.ts';
import { foldName } from '../fold-text.ts';

/** A saved search as it is stored. Version 0.1 stored no `id`, and allowed duplicate names. */
export interface StoredFilter {
  id?: string;
  name: string;
  q: string;
}

/** Leaves room for a suffix within the 100 characters of a name. */
const MAX_STEM_LENGTH = 95;

/**
 * Converts stored saved searches to records. One without an `id` gets it from its index, and a repeated name gets a
 * suffix such as " (2)". Both are deterministic, and the next write stores them.
 */
export function toFilterRecords(filters: readonly StoredFilter[] = []): RecordByKind<'filter'>[] {
  const usedNames = new Set(filters.map(({ name }) => foldName(name)));
  const seenNames = new Set<string>();
  return filters.map(({ id, name: storedName, q }, index) => {
    let name = storedName;
    if (seenNames.has(foldName(name))) {
      const stem = [...storedName].slice(0, MAX_STEM_LENGTH).join('');
      for (let number = 2; usedNames.has(foldName(name)); number++) name = `${stem} (${number})`;
    }
    for (const names of [usedNames, seenNames]) names.add(foldName(name));
    return { kind: 'filter', id: id ?? `saved-${index}`, name, q };
  });
}
