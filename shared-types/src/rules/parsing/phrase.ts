import { DAY_MS } from '../../dates.ts';
import { WEEK_MS } from './calendar.ts';
import { isFalsePositive } from './false-positives.ts';
import { type DateComponents, type DateReference, UNRESOLVED } from './grammar.ts';
import type { Span } from './span.ts';
import { MINUTE_MS } from './times.ts';
import { type DateToken, LIMIT_CUE, parseToken } from './tokens.ts';
import { isAtLineStart, precedesImperative, precedesNoun } from './word-context.ts';

/** Adjacent tokens, such as "every week on friday at 5pm until 30 june". A phrase is used whole or not at all. */
export interface DatePhrase extends Span {
  tokens: DateToken[];
  firstToken: DateToken;
  lastToken: DateToken;
  components: DateComponents;
}

type TokenReader = (index: number) => DateToken | undefined;

const TOKEN_SEPARATOR = /,?\s{1,9}|,/y;
const COMPONENT_KEYS = ['day', 'weekdays', 'time', 'part', 'duration', 'delay', 'repeat', 'ending'] as const;

/** Returns every date phrase in `text`, whether or not it is the due date. */
export function findPhrases(text: string, reference: DateReference): DatePhrase[] {
  const phrases: DatePhrase[] = [];
  const readToken = createTokenReader(text, reference);
  let end = 0;
  for (const { index } of text.matchAll(/(?<![^\s\0(,;])[\w@+]/g)) {
    const firstToken = index < end ? undefined : readToken(index);
    if (!firstToken || isFalsePositive(firstToken, text)) continue;
    const tokens = collectTokens(firstToken, text, readToken);
    // Drop trailing tokens that belong to the next word: "tomorrow at 10 Downing Street", "sun cream".
    while (endsInNonDateToken(tokens, text)) tokens.pop();
    const phrase = buildPhrase(tokens);
    if (phrase) phrases.push(phrase);
    end = phrase?.end ?? end;
  }
  return phrases;
}

/** Returns undefined unless all of `text` is one phrase. */
export function parseWholePhrase(text: string, reference: DateReference): DatePhrase | undefined {
  const readToken = createTokenReader(text, reference);
  const firstToken = readToken(0);
  const phrase = firstToken && buildPhrase(collectTokens(firstToken, text, readToken));
  return phrase && /^[\s,.]*$/.test(text.slice(phrase.end)) ? phrase : undefined;
}

export function canMergeComponents(left: DateComponents, right: DateComponents): boolean {
  const listDefinedKeys = (components: DateComponents): string[] =>
    COMPONENT_KEYS.filter((key) => components[key] !== undefined);
  const [leftKeys, rightKeys] = [listDefinedKeys(left), listDefinedKeys(right)];
  // A delay such as "in 2 hours" determines both day and time, so it merges with nothing.
  return ![...leftKeys, ...rightKeys].includes('delay') && !leftKeys.some((key) => rightKeys.includes(key));
}

export function mergeComponents(componentsList: readonly DateComponents[]): DateComponents {
  return Object.assign({}, ...componentsList);
}

/** Caches tokens by index, since a token that cannot join one phrase is read again as the start of the next. */
function createTokenReader(text: string, reference: DateReference): TokenReader {
  const cache = new Map<number, DateToken | undefined>();
  return (index) => {
    if (!cache.has(index)) cache.set(index, parseToken(text, index, reference));
    return cache.get(index);
  };
}

function collectTokens(firstToken: DateToken, text: string, readToken: TokenReader): DateToken[] {
  const tokens = [firstToken];
  for (let lastToken = firstToken; ;) {
    TOKEN_SEPARATOR.lastIndex = lastToken.end;
    const next = TOKEN_SEPARATOR.test(text) ? readToken(TOKEN_SEPARATOR.lastIndex) : undefined;
    if (!next || !continuesPhrase(mergeComponents(tokens), next)) return tokens;
    tokens.push(next);
    lastToken = next;
  }
}

function continuesPhrase(components: DateComponents, next: DateToken): boolean {
  if (next.cue === 'to') return false;
  // An ending requires a repeat: "hire a car tomorrow for 3 days" has none.
  if ((next.ending || next.isFromCompletion || components.ending) && !components.repeat) return false;
  if (next.isFromCompletion) return !components.isFromCompletion;
  // A duration requires a time: "run tomorrow for 30 minutes" has none.
  if (next.duration && (next.time ?? components.time ?? components.part) === undefined) return false;
  // A date may follow its own weekday and a time: "sunday night 7th february".
  const isDateOfWeekday =
    components.isWeekday &&
    (components.time ?? components.part) !== undefined &&
    !next.isWeekday &&
    ((next.day ?? UNRESOLVED) - (components.day ?? UNRESOLVED)) % WEEK_MS === 0;
  return canMergeComponents(isDateOfWeekday ? { ...components, day: undefined } : components, next);
}

function endsInNonDateToken(tokens: DateToken[], text: string): boolean {
  const token = tokens.at(-1);
  if (token?.role !== 'ambiguous' || !precedesNoun(text, token.end)) return false;
  const isLeadingDate = isAtLineStart(text, token.start) && /^\d+\//.test(token.words) && !token.needs;
  if ((token.cue || isLeadingDate) && precedesImperative(text, token.end)) return false;
  // "Sat" before another day is a day too, and "9:30" after "at" or a day is a time.
  const isInList = token.isWeekday && /^\s+(mon|tue|wed|thu|fri|sat|sun)/i.test(text.slice(token.end, token.end + 12));
  return !isInList && !((token.cue || tokens.length > 1) && token.words.includes(':'));
}

function buildPhrase(tokens: DateToken[]): DatePhrase | undefined {
  const [firstToken, lastToken] = [tokens[0], tokens.at(-1)];
  return (
    firstToken &&
    lastToken && {
      start: firstToken.start,
      end: lastToken.end,
      tokens,
      firstToken,
      lastToken,
      components: combineTokens(tokens),
    }
  );
}

/** Merges the components of `tokens`, and applies those that modify another token's. */
function combineTokens(tokens: DateToken[]): DateComponents {
  const { weekdays, isFromCompletion, ...components } = mergeComponents(tokens);
  const { repeat, time } = components;
  if (tokens.some(({ day, isWeekday }) => day !== undefined && !isWeekday)) components.isWeekday = false;
  if (repeat && isFromCompletion) components.repeat = { ...repeat, from: 'completion' };
  if (weekdays && components.repeat && /^FREQ=WEEKLY(;INTERVAL=\d+)?$/.test(components.repeat.rule))
    components.repeat = { ...components.repeat, rule: `${components.repeat.rule};BYDAY=${weekdays}` };
  else if (weekdays) components.day = UNRESOLVED;
  // "By midnight" belongs to the day that it ends.
  if (time === DAY_MS && tokens.some(({ cue }) => cue === 'before' || LIMIT_CUE.test(cue)))
    components.time = DAY_MS - MINUTE_MS;
  return components;
}
