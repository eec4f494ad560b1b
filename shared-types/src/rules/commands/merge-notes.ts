import { diff3Merge, diffComm, diffPatch, patch } from 'node-diff3';

/** Two texts, and the `base` from which both were edited. */
export interface NotesVersions<Text = string> {
  base: Text;
  mine: Text;
  theirs: Text;
}

/** What to keep where both sides changed the same words. */
export type OverlapResolution = 'mine' | 'theirs' | 'both';

/** A diff's cost grows with the number of pairs of equal tokens. A text with more is not diffed. */
const MAX_TOKEN_PAIRS = 100_000;

/**
 * Merges three ways: by line, and by word within lines that both sides changed. Lines that both added are all kept,
 * theirs first. Returns undefined if the changes overlap and there is no `resolution`.
 */
export function mergeNotes(versions: NotesVersions, resolution?: OverlapResolution): string | undefined {
  const lines = mapVersions(versions, (text) => (text === '' ? [] : text.split(/\r?\n/)));
  if (isTooCostly(lines)) return resolution && resolveOverlap(lines, resolution, false).join('\n');
  const regions = diff3Merge(lines.mine, lines.base, lines.theirs).map(({ ok, conflict }) => {
    if (!conflict) return ok;
    const region = { base: conflict.o, mine: conflict.a, theirs: conflict.b };
    if (region.base.every((line) => line.trim() === '')) return joinLines(region);
    return mergeAdjacentLines(region) ?? mergeWords(region) ?? (resolution && resolveOverlap(region, resolution, true));
  });
  return regions.includes(undefined) ? undefined : regions.flat().join('\n');
}

function mapVersions<From, To>(versions: NotesVersions<From>, convert: (text: From) => To): NotesVersions<To> {
  return { base: convert(versions.base), mine: convert(versions.mine), theirs: convert(versions.theirs) };
}

function isTooCostly({ base, mine, theirs }: NotesVersions<string[]>): boolean {
  const groups = Map.groupBy([...base, ...mine, ...theirs], (token) => token);
  // A token that occurs n times in each of the three texts gives n² pairs in each diff.
  return [...groups.values()].reduce((sum, { length }) => sum + (length / 3) ** 2, 0) > MAX_TOKEN_PAIRS;
}

/** The lines of both sides, with those that they have in common only once. */
function joinLines({ mine, theirs }: NotesVersions<string[]>): string[] {
  return diffComm(theirs, mine).flatMap((part) => part.common ?? [...part.buffer1, ...part.buffer2]);
}

function resolveOverlap(lines: NotesVersions<string[]>, resolution: OverlapResolution, canDiff: boolean): string[] {
  if (resolution !== 'both') return lines[resolution];
  return canDiff ? joinLines(lines) : [...lines.theirs, ...lines.mine];
}

/** diff3 also reports a conflict for changes that only touch, such as two ticks in consecutive lines of a checklist. */
function mergeAdjacentLines({ base, mine, theirs }: NotesVersions<string[]>): string[] | undefined {
  const hunks = [...diffPatch(base, theirs), ...diffPatch(base, mine)].sort(
    ({ buffer1: a }, { buffer1: b }) => a.offset - b.offset || a.length - b.length,
  );
  const hasOverlap = hunks.some(
    ({ buffer1: { offset, length } }, index) => (hunks[index + 1]?.buffer1.offset ?? base.length) < offset + length,
  );
  return hasOverlap ? undefined : patch(base, hunks);
}

function mergeWords(lines: NotesVersions<string[]>): string[] | undefined {
  const words = mapVersions(lines, (region): string[] => region.join('\n').match(/\s*\S+|\s+/g) ?? []);
  if (isTooCostly(words)) return undefined;
  const regions = diff3Merge(words.mine, words.base, words.theirs).map(({ ok }) => ok);
  return regions.includes(undefined) ? undefined : [regions.flat().join('')];
}
