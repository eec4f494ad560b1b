import { MINUTE_MS } from './times.ts';
import type { DateToken } from './tokens.ts';
import {
  BINDING_WORDS,
  CITATION_WORDS,
  followsProperName,
  getTextBefore,
  getWordAfter,
  getWordBefore,
  isAtLineStart,
  isCapitalised,
  MEDIA_VERB,
  NON_DATE_PREDECESSORS,
  NUMBER_LABELS,
  PERSON_PREDECESSORS,
  RESCHEDULE_VERB,
} from './word-context.ts';

/**
 * Whether `token` only looks like a date, as a name, a citation or a page number can. Later tokens may still be dates.
 */
export function isFalsePositive(token: DateToken, text: string): boolean {
  const { start, cue, words, role } = token;
  if (/^to[dm]$/i.test(words)) return isPersonName(token, text);
  // "Move the meeting from 2pm to 4pm" has two times, and no range.
  if (token.duration && /\sto\s/i.test(words) && RESCHEDULE_VERB.test(getTextBefore(text, start))) return true;
  if (cue) return false;
  const previousWord = getWordBefore(text, start).toLowerCase();
  // "Charge ev friday".
  if (/^ev\b/i.test(words))
    return !words.startsWith('ev') || previousWord === 'charge' || BINDING_WORDS.has(previousWord);
  // "Chapter 3 march 5" and "step 3/4", but not "release 15 jan".
  if (/^\d+(?:[/.-]\d+|\s+ma(?:y|r|rch))+$/i.test(words) && !/\d{4}/.test(words) && NUMBER_LABELS.has(previousWord))
    return true;
  // "Bake for 45 minutes tomorrow", "notes from march by friday": these only continue a phrase.
  if (token.needs === 'adjacentToken' && (token.duration || token.isFromCompletion || /^from\s/i.test(words)))
    return true;
  // "Pay invoice 1030 tomorrow".
  if (/^[1-9]\d{3}$/.test(words)) return true;
  // "Plan movie night tomorrow", "good morning".
  if (token.part && token.needs === 'adjacentToken' && role !== 'adverb')
    return !isAtLineStart(text, start) || isCapitalised(getWordAfter(text, token.end));
  // "Wrap presents for Christmas tomorrow".
  if (token.needs === 'cue' && /^\D/.test(words) && token.day !== undefined) return true;
  return role === 'ambiguous' && isOrdinaryWord(token, previousWord, text);
}

function isOrdinaryWord(token: DateToken, previousWord: string, text: string): boolean {
  const { start, words } = token;
  // "Study for the SAT".
  if (token.isWeekday && words === words.toUpperCase() && /[a-z]/.test(getTextBefore(text, start))) return true;
  // "TGI Fridays".
  if (token.repeat && isCapitalised(words) && followsProperName(text, start)) return true;
  // "Anna's 30th", "Henry the 8th".
  if (/\d(st|nd|rd|th)$/i.test(words))
    return /['’]s$/.test(previousWord) || (/^the/.test(words) && followsProperName(text, start));
  if (words.includes(':')) return isCitation(token, previousWord, text);
  // "Hand it in sat" and "do this daily", but not "where we sat" or "play in 6/8".
  if (previousWord === 'in' || previousWord === 'on')
    return token.repeat === undefined && !/\bit \w+\s+$/i.test(getTextBefore(text, start));
  return BINDING_WORDS.has(previousWord) || NON_DATE_PREDECESSORS.has(previousWord);
}

function isPersonName({ start, cue, words }: DateToken, text: string): boolean {
  if (cue === 'due') return false;
  const previousWord = getWordBefore(text, start).toLowerCase();
  if (words !== words.toLowerCase() || isAtLineStart(text, start)) return true;
  if (words === 'tod') return false;
  // "Pick up tom", but not "pick it up tom".
  if (/\b(?:pick up|drop off|wake up|chase up)\s+$|,\s*$/i.test(getTextBefore(text, start))) return true;
  return (
    cue !== '' ||
    PERSON_PREDECESSORS.has(previousWord) ||
    BINDING_WORDS.has(previousWord) ||
    NON_DATE_PREDECESSORS.has(previousWord)
  );
}

/**
 * Whether a token such as "3:16" is a citation and not a time. Appointments are at multiples of five minutes, so other
 * values are citations. So is any value after a name that is read or studied: "read John 3:15".
 */
function isCitation(token: DateToken, previousWord: string, text: string): boolean {
  if (CITATION_WORDS.has(previousWord)) return true;
  if (!previousWord || !token.isMeridiemAmbiguous) return false;
  const isMultipleOfFiveMinutes = (token.time ?? 0) % (5 * MINUTE_MS) === 0;
  const precedingText = getTextBefore(text, token.start);
  const hasCitationContext =
    MEDIA_VERB.test(precedingText) ||
    /\b(?:on|in|of|about|see|study|memori[sz]e)\s+(?:[123] )?\S+\s+$/i.test(precedingText);
  return !isMultipleOfFiveMinutes || (hasCitationContext && followsProperName(text, token.start));
}
