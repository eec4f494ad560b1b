import type { Repeat } from '../../contract/repeat.ts';

export type DateOrder = 'dmy' | 'mdy';

export interface DateReference {
  /** The current wall clock value in the user's time zone. */
  now: number;
  dateOrder?: DateOrder;
}

/** The `day` or `time` of a phrase that cannot be resolved to one value: "30 feb", "last week", "Black Friday". */
export const UNRESOLVED = Number.NaN;

export type PartOfDay = 'morning' | 'afternoon' | 'evening' | 'tonight' | 'night' | 'end';

/** The parts of a due date that a token or a phrase specifies. Tokens that set the same key cannot be merged. */
export interface DateComponents {
  /** The wall clock value of the day's midnight. */
  day?: number;
  /** `day` came from a bare weekday name, so it moves a week later if its time has passed. */
  isWeekday?: boolean;
  /** The BYDAY codes of a list such as "tue and thu", which needs a weekly `repeat` in the same phrase. */
  weekdays?: string;
  /** Milliseconds after midnight. */
  time?: number;
  /** `time` has no am or pm, and is not clearly in 24-hour form. */
  isMeridiemAmbiguous?: boolean;
  /** The zone typed with `time`: an IANA name, or minutes east of UTC. */
  zone?: string | number;
  part?: PartOfDay;
  /** Minutes from `time`. */
  duration?: number;
  /** Milliseconds from now. */
  delay?: number;
  repeat?: Pick<Repeat, 'rule' | 'from'>;
  /** From words such as "after completion", which modify the `repeat` in the same phrase. */
  isFromCompletion?: true;
  ending?: { until: number } | { times: number } | { count: number; unit: string };
}

/** The result of a grammar rule: date components, and the contexts in which they count as a date. */
export interface TokenValue extends DateComponents {
  /**
   * Where the token counts as a date:
   * - `adverb`: anywhere ("tomorrow").
   * - `noun`: unless it modifies the next word ("Sunday roast").
   * - `ambiguous`: it is also an ordinary word ("sat", "3/4"), so on its own it counts only at the end of a clause.
   */
  role: 'adverb' | 'noun' | 'ambiguous';
  /**
   * What the token requires in order to count as a date:
   * - `adjacentToken`: another token in the same phrase.
   * - `cue`: a cue word such as "on", or another token.
   */
  needs?: 'cue' | 'adjacentToken';
  /** The token refers to a future time, but to no single day: "this week", "in a few days". */
  isVague?: true;
}

/** A regular expression in which a space matches any white space, and a parser of its lower-cased groups. */
export type GrammarRule = [
  pattern: string,
  read: (groups: string[], reference: DateReference) => TokenValue | undefined,
];

export type GrammarMatch = TokenValue & { end: number };

/** Rejects a match that ends inside a word: "today's", "Friday-night", "monday.com", "5/1/3" or "10%". */
const WORD_END = "(?![\\w%°\\u00c0-\\u024f]|['’/–-]\\w|[.,:]\\d|\\.[a-z])";

/**
 * Returns a function that finds the longest match of `rules` at `index`. No pattern has an unbounded quantifier, so a
 * call takes constant time.
 */
export function compileGrammar(
  rules: GrammarRule[],
): (text: string, index: number, reference: DateReference) => GrammarMatch | undefined {
  const compiled = rules.map(([pattern, parse]) => {
    const source = pattern.replaceAll(' ?', '\\s{0,9}').replaceAll(' ', '\\s{1,9}');
    return { pattern: new RegExp(`(?:${source})${WORD_END}`, 'iy'), read: parse };
  });
  return (text, index, reference) => {
    let longest: GrammarMatch | undefined;
    for (const { pattern, read: parse } of compiled) {
      pattern.lastIndex = index;
      const match = pattern.exec(text);
      const end = pattern.lastIndex;
      if (!match || end <= (longest?.end ?? index)) continue;
      const groups = match.slice(1).map((group = '') => group.toLowerCase().replace(/\s+/g, ' '));
      const value = parse(groups, reference);
      if (value) longest = { ...value, end };
    }
    return longest;
  };
}
