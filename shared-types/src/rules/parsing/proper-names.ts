import type { DatePhrase } from './phrase.ts';
import {
  followsProperName,
  getTextAfter,
  getTextBefore,
  getWordAfter,
  getWordBefore,
  isAtLineStart,
  isCapitalised,
  MEDIA_VERB,
  precedesImperative,
  precedesNoun,
} from './word-context.ts';
import { DAY, MONTH } from './words.ts';

const CALENDAR_WORDS = new RegExp(`\\b(?:${DAY}s?|${MONTH})\\b`, 'gi');
const TEXT_AFTER_MEDIA_VERB = new RegExp(`${MEDIA_VERB.source}(.*)$`, 'i');
const CAPITALISED_WORDS = /^(?:[A-Z\d]\S*\s+(?:(?:of|the|and|in|a)\s+)*)+$/;

/** Whether capitalisation shows `phrase` to be part of a proper name. A phrase with both a day and a time never is. */
export function isPartOfProperName(phrase: DatePhrase, text: string): boolean {
  const { start, end, firstToken, components, tokens } = phrase;
  if (tokens.length > 1 && components.time !== undefined) return false;
  if (!components.repeat && isPartOfMediaTitle(phrase, text)) return true;
  if (firstToken.cue) return false;
  // "Tomorrow Never Dies", but not "Tomorrow Call Sam".
  const continuesAsName =
    isCapitalised(getWordAfter(text, end)) && precedesNoun(text, end) && !precedesImperative(text, end);
  if (continuesAsName && isCapitalised(firstToken.words)) return true;
  if (!hasUnexpectedCapital(phrase, text)) return false;
  // Some users capitalise every word, and then a capital does not indicate a name.
  const isTitleCase = !/(?:^|\s)[a-z]{4}/.test(getTextBefore(text, start) + getTextAfter(text, end));
  return (
    precedesNoun(text, end) ||
    (followsProperName(text, start) && (!isTitleCase || getWordBefore(text, start) === 'USA'))
  );
}

/** True for "Watch Freaky Friday" and "Watch Next Friday". False for "Watch Friday" and "Watch Dune tomorrow". */
function isPartOfMediaTitle(phrase: DatePhrase, text: string): boolean {
  const phraseText = text.slice(phrase.start, phrase.end);
  const titlePrefix = TEXT_AFTER_MEDIA_VERB.exec(getTextBefore(text, phrase.start))?.[1];
  if (titlePrefix === '') return hasUnexpectedCapital(phrase, text) && /\s/.test(phraseText);
  return (
    titlePrefix !== undefined &&
    CAPITALISED_WORDS.test(titlePrefix) &&
    (isCapitalised(phraseText) || hasUnexpectedCapital(phrase, text))
  );
}

/** Whether the phrase has a capital that neither starts the line nor belongs to the name of a day or month. */
function hasUnexpectedCapital({ start, end }: DatePhrase, text: string): boolean {
  const phraseText = text.slice(isAtLineStart(text, start) ? start + 1 : start, end);
  return /\b[A-Z][a-z]/.test(phraseText.replace(CALENDAR_WORDS, ''));
}
