import { CALENDAR_DAY_GRAMMAR } from './calendar-days.ts';
import { DURATION_GRAMMAR } from './durations.ts';
import { compileGrammar, type DateReference, type GrammarMatch, type TokenValue } from './grammar.ts';
import { RELATIVE_DAY_GRAMMAR } from './relative-days.ts';
import { REPEAT_GRAMMAR } from './repeats.ts';
import type { Span } from './span.ts';
import { TIME_GRAMMAR } from './times.ts';

/** A day, a time, a repeat or a repeat's ending, with its cue: the words that introduce it, such as "due on". */
export interface DateToken extends TokenValue, Span {
  /** The first word of the cue in lower case, or '' if there is none. */
  cue: string;
  /** The token's original text, without the cue. */
  words: string;
}

const matchGrammar = compileGrammar([
  ...RELATIVE_DAY_GRAMMAR,
  ...CALENDAR_DAY_GRAMMAR,
  ...TIME_GRAMMAR,
  ...DURATION_GRAMMAR,
  ...REPEAT_GRAMMAR,
]);

/** Words that introduce a date. In "stop by tomorrow", "by" is part of the verb and is not a cue. */
const CUE = new RegExp(
  '(?:due(?: date)?:?(?: (?:on|by|at))?|deadline:?|(?<!\\b(?:stop|drop|swing|come|pop) )by|no later than|before' +
    '|on|at(?: around| about)?|around|for|to|(?:starting|starts|beginning)(?: on| from| at)?|from' +
    '|some ?time(?: on)?|until|till?|through|(?:ending|ends)(?: on)?)\\s{1,9}|@\\s{0,9}',
  'iy',
);
/** The cues that make a date a time limit. "No" is the first word of "no later than". */
export const LIMIT_CUE = /^(due|deadline|by|no)$/;
const END_CUE = /^(until|till?|through|ending|ends)$/;

export function parseToken(text: string, start: number, reference: DateReference): DateToken | undefined {
  CUE.lastIndex = start;
  const cueText = CUE.exec(text)?.[0] ?? '';
  const plainMatch = matchGrammar(text, start, reference);
  const cuedMatch = cueText ? matchGrammar(text, start + cueText.length, reference) : undefined;
  if (cuedMatch && cuedMatch.end > (plainMatch?.end ?? 0)) {
    const cue = /@|\w+/.exec(cueText.toLowerCase())?.[0] ?? '';
    const words = text.slice(start + cueText.length, cuedMatch.end);
    const { day, end } = cuedMatch;
    if (END_CUE.test(cue) && day !== undefined) return { role: 'noun', ending: { until: day }, start, end, cue, words };
    if (acceptsCue(cue, cuedMatch, words)) return { ...cuedMatch, start, cue, words };
  }
  if (!plainMatch) return undefined;
  const words = text.slice(start, plainMatch.end);
  // Some grammar rules include their cue, since they match nothing without it: "at 5", "on weekends".
  return {
    ...plainMatch,
    start,
    cue: plainMatch.ending ? '' : (/^(?:@|(?:at|on)\b)/.exec(words.toLowerCase())?.[0] ?? ''),
    words,
  };
}

function acceptsCue(
  cue: string,
  { role, needs, day, time, part, repeat, ending }: GrammarMatch,
  words: string,
): boolean {
  if (ending || END_CUE.test(cue) || /^(at|on|by|before|around|@)\s/i.test(words)) return false;
  if (repeat) return cue === 'due';
  if (cue === 'at' || cue === '@' || cue === 'around') return time !== undefined;
  // "Turn the heating on tomorrow".
  if (cue === 'on') return day !== undefined && !/^(t[om]|in\b|within|later)/i.test(words);
  // "A gift for Christmas", "a table for 2/3", "reply to tom".
  if (cue === 'for' || cue === 'to')
    return (
      !needs && (day ?? time) !== undefined && (role !== 'ambiguous' || /^\d+[:/]|^(the|mon|wed|sat|sun)/i.test(words))
    );
  return needs !== 'adjacentToken' || part === undefined;
}
