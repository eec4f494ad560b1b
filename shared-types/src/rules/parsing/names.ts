import { foldText } from '../../fold-text.ts';

/** The fields of a shared list that are needed to look up the list and its members by name. */
export interface NamedList {
  id: string;
  name: string;
  members: readonly { id: string; name?: string }[];
}

/** Returns the same key for "Side project" and "side-project". */
export function normalizeName(name: string): string {
  return foldText(name.trim()).replace(/\s+/g, '-');
}

/**
 * Returns a function that finds the ids of the members whose names start with `prefix`. An exact match excludes prefix
 * matches, so that "Ann" can be selected in a list that also has Anna.
 */
export function createMemberFinder(
  { members }: NamedList,
  normalize: typeof normalizeName = normalizeName,
): (prefix: string) => string[] {
  const memberKeys = members.map(({ id, name = '' }) => ({ id, key: normalize(name) }));
  return (prefix) => {
    const prefixKey = normalize(prefix);
    const exactMatches = memberKeys.filter(({ key }) => key === prefixKey);
    return (exactMatches.length > 0 ? exactMatches : memberKeys.filter(({ key }) => key.startsWith(prefixKey))).map(
      ({ id }) => id,
    );
  };
}
