import { casual } from 'chrono-node/en';
import { getNextMonday } from '../../dates.ts';
import { DEFAULT_HOURS } from './due.ts';
import { type DateComponents, UNRESOLVED } from './grammar.ts';
import { canMergeComponents, findPhrases, mergeComponents } from './phrase.ts';
import { maskSpans, type Span } from './span.ts';
import { HOUR_MS, MINUTE_MS, PARTS_OF_DAY } from './times.ts';

type ChronoResult = ReturnType<typeof casual.parse>[number];

const CUE_SUFFIX = /\b(?:(until|ending)\s+|(?:starting|from)\s+)?(?:\b(?:due(?: on| by)?|on|by|at|for)\s+)?$/i;

/**
 * Parses text that is known to be a date, such as an imported file's date column. Other programs write more formats
 * than users type ("Tue, 15 Jan 2019 10:00:30"). chrono-node parses those, and our grammar adds any repeat. chrono-node
 * cannot tell a date from a title, so quick add does not use it.
 */
export function parseWithChrono(text: string, now: number): DateComponents | undefined {
  const repeatTokens = findPhrases(text, { now })
    .flatMap(({ tokens }) => tokens)
    .filter(({ repeat, ending }) => repeat ?? (ending && !('until' in ending)));
  const remainingText = maskSpans(text, repeatTokens);
  // chrono-node would parse "5pm until friday" as one time range.
  const dateText = repeatTokens.length > 0 ? remainingText.replace(/\buntil\b/gi, '\0\0\0\0\0') : remainingText;
  const results = casual.parse(dateText, { instant: new Date(now), timezone: 0 }, { forwardDate: true });
  const parsedSpans = [...repeatTokens, ...results.map((result) => toDateComponents(result, remainingText, now))];
  const isFullyParsed = /^[\s\0,.]*$/.test(maskSpans(text, parsedSpans));
  return isFullyParsed &&
    parsedSpans.every((components, index) =>
      canMergeComponents(mergeComponents(parsedSpans.slice(0, index)), components),
    )
    ? mergeComponents(parsedSpans)
    : undefined;
}

function toDateComponents(result: ChronoResult, text: string, now: number): DateComponents & Span {
  const [cueText = '', endKeyword] = CUE_SUFFIX.exec(text.slice(0, result.index)) ?? [];
  const span = { start: result.index - cueText.length, end: result.index + result.text.length };
  const [day, time] = [extractDay(result, now), extractTime(result)];
  if (endKeyword) return { ...span, ending: { until: day ?? UNRESOLVED } };
  if (day === undefined) return time === undefined ? { ...span, day: UNRESOLVED } : { ...span, time };
  return time === undefined ? { ...span, day } : { ...span, day, time };
}

function extractDay({ start, text }: ChronoResult, now: number): number | undefined {
  if (/^next week\b/i.test(text)) return getNextMonday(now);
  const hasDay =
    start.isCertain('day') || start.isCertain('weekday') || start.isCertain('month') || /tonight|week|year/i.test(text);
  return hasDay ? Date.UTC(start.get('year') ?? 0, (start.get('month') ?? 0) - 1, start.get('day') ?? 0) : undefined;
}

function extractTime({ start, text }: ChronoResult): number | undefined {
  const part = (['tonight', ...PARTS_OF_DAY] as const).find((name) => text.toLowerCase().includes(name));
  if (!start.isCertain('hour')) {
    const hours = part ? DEFAULT_HOURS[part] : /noon/i.test(text) ? 12 : undefined;
    return hours && hours * HOUR_MS;
  }
  const hours = start.get('hour') ?? 0;
  const isAfternoon =
    !start.isCertain('meridiem') && hours >= 1 && hours <= 6 && !part && !/\b0\d|\bin \w+ (h|min)/i.test(text);
  return (hours + (isAfternoon ? 12 : 0)) * HOUR_MS + (start.get('minute') ?? 0) * MINUTE_MS;
}
