import { type MeridiemHint, type ResolvedDue, resolveDue, type UserClock } from './due.ts';
import { findDueCandidates, isAdjacent } from './due-candidates.ts';
import type { DateComponents, DateOrder } from './grammar.ts';
import { canMergeComponents, type DatePhrase, findPhrases, mergeComponents } from './phrase.ts';
import { SUB_DAILY_RULE } from './rule-text.ts';
import { maskSpans, type Span } from './span.ts';
import { HOUR_MS } from './times.ts';
import { LIMIT_CUE } from './tokens.ts';
import { hasUnparsedDay } from './unparsed-dates.ts';
import { EVENING_EVENT, MORNING_EVENT } from './word-context.ts';
import { SHORT_DAY } from './words.ts';

/** A word that introduces the start or the end of a repeat. */
const REPEAT_BOUND = /\b(?:starting|beginning|until|till|ending)\b/i;
const ENDS_IN_SHORT_DAY = new RegExp(`\\b${SHORT_DAY}$`, 'i');

/** Explains why a date phrase was left in the title. */
export interface DateParseWarning extends Span {
  code: 'repeats_within_a_day' | 'unknown_repeat' | 'unknown_date';
}

export interface DueParseResult {
  due?: ResolvedDue;
  /** The spans of the line that `due` was parsed from, in order. */
  spans: Span[];
  warnings: DateParseWarning[];
  /** The end of a time that has neither am nor pm, so that its half of the day is a guess. */
  ambiguousTimeEnd?: number;
}

export interface DueParseContext extends UserClock {
  dateOrder?: DateOrder;
  /** The day from a marker such as "@fri". Phrases may add a time or a repeat to it. */
  day?: number;
  /** The day for a time or a repeat, if `text` has no day. Without it, they count from now. */
  defaultDay?: number;
}

/** Finds the due date and repeat in `text`. The caller has masked the spans that must not be parsed. */
export function findDue(text: string, context: DueParseContext): DueParseResult {
  const { instant, userZone, dateOrder, day, defaultDay } = context;
  const now = userZone.toWallClock(instant);
  const phrases = findPhrases(text, { now, dateOrder });
  const { candidates, incompletePhrases } = findDueCandidates(phrases, text, now);
  const preset = day === undefined ? [] : [{ day }];
  const selected = selectPhrases(candidates, preset, phrases, text);
  const components = mergeComponents([...preset, ...selected.map((phrase) => phrase.components)]);
  const timeToken = selected.flatMap(({ tokens }) => tokens).find(({ time }) => time !== undefined);
  const otherText = maskSpans(text, selected);
  const otherPhrases = [...incompletePhrases, ...candidates.filter((phrase) => !selected.includes(phrase))];
  const hasDay = (components.day ?? components.delay) !== undefined;
  // The day is in words that were not selected: "monday or tuesday", "Donnerstag 17:15", "Sunday roast at 1pm".
  const isDayUnknown =
    !hasDay &&
    (otherPhrases.some(isMeantAsDueDate) ||
      hasUnparsedDay(otherText, timeToken) ||
      (selected.length > 0 &&
        !components.repeat &&
        phrases.some((phrase) => specifiesDay(phrase) && !selected.includes(phrase))));
  const isRepeatIncomplete = components.repeat !== undefined && REPEAT_BOUND.test(otherText);
  const due =
    selected.length > 0 && !isDayUnknown && !isRepeatIncomplete
      ? resolveDue(hasDay ? components : { ...components, day: defaultDay }, context, findMeridiemHint(text))
      : undefined;
  if (!due) {
    const warnings = [...selected, ...otherPhrases].filter(isMeantAsDueDate).map(buildWarning);
    const fallback: DateParseWarning[] = isDayUnknown ? [{ start: 0, end: text.length, code: 'unknown_date' }] : [];
    return { spans: [], warnings: warnings.length > 0 && day === undefined ? warnings : fallback };
  }
  const isGuess = timeToken?.isMeridiemAmbiguous && !components.part && (timeToken.time ?? 0) < 12 * HOUR_MS;
  return {
    due,
    spans: selected.map((phrase) => includeAbbreviationDot(phrase, text)),
    warnings: otherPhrases.filter(({ components }) => components.repeat?.rule === SUB_DAILY_RULE).map(buildWarning),
    ambiguousTimeEnd: isGuess ? timeToken.end : undefined,
  };
}

function findMeridiemHint(text: string): MeridiemHint | undefined {
  return EVENING_EVENT.test(text) ? 'pm' : MORNING_EVENT.test(text) ? 'am' : undefined;
}

/** False for an ending that has no repeat, and for plain text such as "last week" and "Black Friday". */
function isMeantAsDueDate({ components: { day, repeat, ending }, tokens }: DatePhrase): boolean {
  if (ending && !repeat) return false;
  return (
    !Number.isNaN(day) ||
    repeat !== undefined ||
    tokens.some(({ words, isVague, weekdays }) => isVague || weekdays || /\d/.test(words))
  );
}

/**
 * Extends a span over the dot of an abbreviated weekday, as in "on Tues. with Al". In "Tues. Bring cake" the dot also
 * ends a sentence, so it stays in the title.
 */
function includeAbbreviationDot({ start, end }: Span, text: string): Span {
  const isAbbreviated = ENDS_IN_SHORT_DAY.test(text.slice(start, end));
  return { start, end: isAbbreviated && /^\.\s[\p{Ll}\d\0]/u.test(text.slice(end)) ? end + 1 : end };
}

function specifiesDay({ components: { day, repeat, ending } }: DatePhrase): boolean {
  return day !== undefined || repeat !== undefined || (ending !== undefined && 'until' in ending);
}

/**
 * Selects the best-ranked candidate for each component: at most one repeat, day, time and ending. Returns none if the
 * first choice is a tie.
 */
function selectPhrases(
  candidates: DatePhrase[],
  presetComponents: DateComponents[],
  phrases: DatePhrase[],
  text: string,
): DatePhrase[] {
  const selected: DatePhrase[] = [];
  for (const key of ['repeat', 'day', 'delay', 'time', 'part', 'ending'] as const) {
    const components = mergeComponents([...presetComponents, ...selected.map((phrase) => phrase.components)]);
    const canSupplyKey = (phrase: DatePhrase): boolean =>
      phrase.components[key] !== undefined &&
      (Object.keys(components).length === 0 || canMergeComponents(components, phrase.components));
    const [best, runnerUp] = candidates.filter(canSupplyKey).sort((a, b) => rankPhrase(b) - rankPhrase(a));
    if (!best) continue;
    if (key === 'ending') {
      const repeat = selected.find((phrase) => phrase.components.repeat);
      if (repeat && best.start > repeat.start) selected.push(best);
      // An ending before its repeat is ambiguous: compare "for 2 weeks every day" and "food for 3 days every week".
      else if (repeat && isAdjacent(best, repeat, text)) return [];
    } else if (runnerUp && rankPhrase(runnerUp) === rankPhrase(best)) {
      if (selected.length === 0) return [];
    } else if (selected.length === 0 || (rankPhrase(best) > 0 && !(key === 'part' && components.time !== undefined))) {
      selected.push(best);
    }
  }
  return phrases.filter((phrase) => selected.includes(phrase));
}

/**
 * A higher rank is more likely to be the due date. In "call tomorrow about the party on Friday" and "book today for
 * Friday", Friday is the todo's subject, and ranks lower.
 */
function rankPhrase({ firstToken: { cue, role }, components }: DatePhrase): number {
  if (Number.isNaN(components.day)) return -1;
  if (cue === 'for' || cue === 'to') return 0;
  if (LIMIT_CUE.test(cue)) return 3;
  return role === 'adverb' ? 2 : 1;
}

function buildWarning({ start, end, components: { repeat } }: DatePhrase): DateParseWarning {
  const repeatCode = repeat?.rule === SUB_DAILY_RULE ? 'repeats_within_a_day' : 'unknown_repeat';
  return { start, end, code: repeat ? repeatCode : 'unknown_date' };
}
