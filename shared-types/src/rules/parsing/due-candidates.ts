import { truncateToDay } from '../../dates.ts';
import { canMergeComponents, type DatePhrase } from './phrase.ts';
import { isPartOfProperName } from './proper-names.ts';
import {
  BINDING_WORDS,
  getTextAfter,
  getTextBefore,
  getWordAfter,
  getWordBefore,
  isAtLineStart,
  isCapitalised,
  precedesImperative,
  precedesNoun,
  RESCHEDULE_VERB,
} from './word-context.ts';
import { DAY, ORDINAL_SUFFIX } from './words.ts';

// Not every date phrase in a line is its due date. In "send the notes from monday by friday", "from monday" is part of
// the title. The heuristics here drop such phrases, and find-due.ts selects among the remaining candidates.
//
// A phrase is a sequence of tokens (phrase.ts). A token's `cue` is the word that introduces it, such as "by" or "on",
// or the empty string. Its `role` is `adverb` ("tomorrow"), `noun` ("Sunday") or `ambiguous` (also an ordinary word:
// "sat"). Its `needs` is the context that it requires to count as a date: a cue or another token (see `TokenValue` in
// grammar.ts). In `text`, \0 replaces each character of a span that is excluded from date parsing, such as a quotation.

/** A word or symbol that joins two dates into a range or a list of alternatives. */
const CONNECTOR = '(?:or|and|&|to|through|thru|till?|until|[-–—/])';
/** Matches the gap between two phrases if it holds at most a comma and a connector. Captures the connector. */
const CONNECTOR_ONLY = new RegExp(`^(?:,\\s*)?(${CONNECTOR}|after|before)?$`, 'i');
/** Matches text that ends in the first half of a numeric range, such as the "3 to " of "3 to 5 jan". */
const ENDS_IN_NUMBER_AND_CONNECTOR = new RegExp(`\\d(?:${ORDINAL_SUFFIX}|[ap]m)?\\s*${CONNECTOR}\\s*$`, 'i');
/** In "ask if the bank is open on Saturday", the day belongs to the "if" clause and not to the todo. */
const ENDS_IN_SUBORDINATE_CLAUSE =
  /\b(?:if|whether|why|that)\b[^,.;:\0]*\b(?:is|are|will|can|opens|closes)\b[^,.;:\0]*$/i;

/** Matches text that is one word, followed only by white space or masked (\0) characters. */
const SINGLE_TRAILING_WORD = /^\s+\p{L}+[\s\0]*$/u;
/** The day or time that ends a numeric range ("5", "the 5th", "5:30"), followed by am, pm or the end of the clause. */
const NUMERIC_RANGE_END = `(?:the )?\\d\\d?(?:${ORDINAL_SUFFIX}|[:.]\\d\\d)?\\s*(?:[ap]m\\b|$|[\\0,.])`;

/** Text after a phrase that makes it part of the title, by the kind of phrase. */
const TITLE_CONTINUATIONS = {
  // "The first day of school", "at 3 for $5".
  any: /^\s+(?:of\b|for [$£€])/i,
  // "Tomorrow is bin day".
  day: /^\s+(?:is|was)\b/i,
};

/** Text after a phrase that changes its meaning in a way that the grammar cannot parse, by the kind of phrase. */
const UNPARSED_CONTINUATIONS = {
  // "Jan 3 to 5".
  any: new RegExp(`^\\s*${CONNECTOR}\\s*${NUMERIC_RANGE_END}`, 'i'),
  // "Mon or wed", "monday after easter".
  day: new RegExp(
    `^,?\\s*(?:or|and|&|/)\\s*${DAY}\\b|^\\s+(?:after|before) (?:next|that|christmas|easter|thanksgiving)\\b`,
    'i',
  ),
  // "Every day except holidays".
  repeat: /^,?\s+(?:except|excluding|apart from|but not|other than)\b/i,
};

export interface DueCandidates {
  /** The phrases that could be the due date. */
  candidates: DatePhrase[];
  /** The phrases that are meant as a due date, but are only a part of one: "monday or tuesday", "jan 3 to 5". */
  incompletePhrases: DatePhrase[];
}

/** Drops the `phrases` that belong to the title. `now` is the user's local date and time in milliseconds. */
export function findDueCandidates(phrases: DatePhrase[], text: string, now: number): DueCandidates {
  const hasRescheduleVerb = RESCHEDULE_VERB.test(text);
  const result: DueCandidates = { candidates: [], incompletePhrases: [] };
  for (const [index, phrase] of phrases.entries()) {
    const [previous, next] = [phrases[index - 1], phrases[index + 1]];
    const isCompound = [next && isCompoundDate(phrase, next, text), previous && isCompoundDate(previous, phrase, text)];
    // "To friday" is a due date in "move it from monday to friday", but not in "reply to friday".
    const isMoveTarget = phrase.firstToken.cue === 'to';
    if (isMoveTarget && !hasRescheduleVerb && !isCompound[1]) continue;
    // The phrase is followed by the end of the line, punctuation, a masked span or another phrase.
    const endsClause = getWordAfter(text, phrase.end) === '' || (next !== undefined && isAdjacent(phrase, next, text));
    if (isPartOfTitle(phrase, text, now) || !isUsedAsDate(phrase, text, endsClause)) continue;
    const isIncomplete =
      isCompound[0] ||
      (isCompound[1] && !(isMoveTarget && hasRescheduleVerb)) ||
      hasUnparsedPrefix(phrase, text) ||
      hasUnparsedContinuation(phrase, text);
    result[isIncomplete ? 'incompletePhrases' : 'candidates'].push(phrase);
  }
  return result;
}

function isPartOfTitle(phrase: DatePhrase, text: string, now: number): boolean {
  const { day, repeat } = phrase.components;
  // A past day counts only after "due" or "by", or as a repeat's start: "the invoice of 3 March 2019" is not overdue.
  if (day !== undefined && day < truncateToDay(now) && !repeat && !/^(due|by)$/.test(phrase.firstToken.cue))
    return true;
  return (
    dependsOnPrecedingWords(phrase, text) ||
    TITLE_CONTINUATIONS.any.test(getTextAfter(text, phrase.end)) ||
    (day !== undefined && TITLE_CONTINUATIONS.day.test(getTextAfter(text, phrase.end))) ||
    isPartOfProperName(phrase, text)
  );
}

/** Whether only an optional comma and white space separate `left` from `right`. */
export function isAdjacent(left: DatePhrase, right: DatePhrase, text: string): boolean {
  return /^,?\s*$/.test(text.slice(left.end, right.start));
}

/**
 * Whether two consecutive phrases form one expression that a single due date cannot represent: alternatives ("mon or
 * tue"), a range ("2pm to 4pm") or a combination ("in 2 weeks on friday").
 */
function isCompoundDate(left: DatePhrase, right: DatePhrase, text: string): boolean {
  const gapMatch = CONNECTOR_ONLY.exec(text.slice(left.end, right.start).trim());
  // Other words separate the phrases, or one of them is the end condition of a repeat ("until june").
  if (!gapMatch || left.firstToken.ending || right.firstToken.ending) return false;
  const [, connector] = gapMatch;
  if (connector) {
    // A connector makes a compound, unless it only joins a day to a time: "Friday - 5pm", "tomorrow after 5pm".
    const joinsDayAndTime = /[-–—]|after/i.test(connector) && canMergeComponents(left.components, right.components);
    return !joinsDayAndTime;
  }
  // Here the connector was parsed as the cue of `right`: "monday to friday".
  if (right.firstToken.cue === 'to' || right.firstToken.cue === 'before') return true;
  // Adjacent phrases are independent if `left` is part of the title: "book a table for saturday tomorrow", "send the
  // notes from monday by friday".
  if (left.firstToken.cue === 'for' || dependsOnPrecedingWords(left, text)) return false;
  // `day` is NaN (`UNRESOLVED` in grammar.ts) if `left` does not resolve to a date: "30 february".
  if (Number.isNaN(left.components.day)) return false;
  // They are also independent if `left` is a noun with no cue and `right` is a deadline: "plan saturday by thursday".
  const isNounBeforeDeadline =
    left.firstToken.role === 'noun' && !left.firstToken.cue && /^(for|by|due)$/.test(right.firstToken.cue);
  return !isNounBeforeDeadline;
}

/** Whether the words before the phrase make it part of the title: "notes from Friday", "the 3pm", "not today". */
function dependsOnPrecedingWords({ start, firstToken, components }: DatePhrase, text: string): boolean {
  const precedingText = getTextBefore(text, start);
  // "From" introduces a due date only as the start of a repeat.
  if (firstToken.cue === 'from') return !components.repeat;
  if (/^(on|at)$/.test(firstToken.cue) && ENDS_IN_SUBORDINATE_CLAUSE.test(precedingText)) return true;
  const previousWord = getWordBefore(text, start).toLowerCase();
  // A phrase with its own preposition depends only on a negation: "not on friday".
  if (firstToken.cue || /^(in|within)\b/i.test(firstToken.words))
    return previousWord === 'not' || previousWord === 'except';
  // A determiner, preposition or similar word makes the phrase part of the title: "the 3pm", "about friday".
  if (BINDING_WORDS.has(previousWord)) return true;
  // A repeat after "for" describes a noun: "a plan for every day".
  if (previousWord === 'for') return components.repeat !== undefined;
  // A time with no day after "in" is a duration: "run it in 25:30".
  return previousWord === 'in' && components.time !== undefined && components.day === undefined;
}

/** Whether the date expression starts in words that the grammar cannot parse: "2 days before friday", "3 or 4 jan". */
function hasUnparsedPrefix({ start, firstToken: { cue, words } }: DatePhrase, text: string): boolean {
  const precedingText = getTextBefore(text, start);
  if (cue === 'before') return /\b(?:day|night|week|month|hour|min(?:ute)?)s?\s+$/i.test(precedingText);
  return !cue && /^(the )?\d/i.test(words) && ENDS_IN_NUMBER_AND_CONNECTOR.test(precedingText);
}

/** Whether the date expression continues in words that the grammar cannot parse, so that the phrase is incomplete. */
function hasUnparsedContinuation({ end, components, tokens }: DatePhrase, text: string): boolean {
  const followingText = getTextAfter(text, end);
  if (
    UNPARSED_CONTINUATIONS.any.test(followingText) ||
    (components.day !== undefined && UNPARSED_CONTINUATIONS.day.test(followingText))
  )
    return true;
  if (!components.repeat) return false;
  if (UNPARSED_CONTINUATIONS.repeat.test(followingText)) return true;
  // In "every day next week", "next week" limits the repeat, but would be parsed as the start of an unbounded repeat.
  return tokens.some(({ cue, words }) => !cue && /^(next|this) (week|month|year)/i.test(words));
}

/**
 * Whether the phrase is used as a date, and not as an ordinary word ("sat nav") or as a modifier of the next word
 * ("Sunday roast"). `endsClause` is true if no word of the title directly follows it.
 */
function isUsedAsDate(
  { start, end, firstToken, lastToken, tokens, components }: DatePhrase,
  text: string,
  endsClause: boolean,
): boolean {
  // Tokens such as "morning" and "3 times" count only beside a token that is a date on its own.
  if (tokens.every(({ needs }) => needs === 'adjacentToken')) return false;
  // A single token that lacks its cue, or may be an ordinary word, counts only if it is a time such as "9:30".
  const isSingleTokenWithoutCue = tokens.length === 1 && !firstToken.cue;
  const mayBeOrdinaryWord = firstToken.role === 'ambiguous' && !endsClause;
  if (isSingleTokenWithoutCue && (firstToken.needs || mayBeOrdinaryWord)) {
    if (firstToken.words.includes(':')) return !precedesNoun(text, end);
    // "12/21 water the cactus".
    return (
      !firstToken.needs &&
      /^\d+\//.test(firstToken.words) &&
      isAtLineStart(text, start) &&
      precedesImperative(text, end)
    );
  }
  if (endsClause || !precedesNoun(text, end)) return true;
  // From here on, a possible noun follows, which the phrase may modify: "potatoes for Sunday roast".
  if (firstToken.cue === 'for' || firstToken.cue === 'to') return false;
  const [startsLine, isBeforeImperative] = [isAtLineStart(text, start), precedesImperative(text, end)];
  // An adverb such as "tomorrow" modifies no noun, but a duration can: "learn Spanish in 30 days book".
  if (firstToken.role === 'adverb') {
    const isDuration = /^in\b/i.test(lastToken.words);
    return !isDuration || startsLine || isBeforeImperative;
  }
  // A time with a cue counts ("at 5pm"), unless the cue belongs to the verb: "look at 5pm slots".
  if (lastToken.time !== undefined && lastToken.cue) return !/^(look|looking|aim)$/i.test(getWordBefore(text, start));
  const hasCue = firstToken.cue !== '';
  // A day with a time needs one more indicator, such as a cue or a capitalised next word: "friday 5pm Dentist".
  if (tokens.length > 1 && components.time !== undefined) {
    return hasCue || startsLine || isBeforeImperative || isCapitalised(getWordAfter(text, end));
  }
  // A line in the style of a calendar entry is a date with a digit, then one word: "9am standup", "jan 5 dentist", but
  // not "9am standup notes". "May" and "march" are excluded because they are also ordinary words.
  const isCalendarEntry =
    startsLine &&
    /\d/.test(firstToken.words) &&
    !/may|mar/i.test(firstToken.words) &&
    SINGLE_TRAILING_WORD.test(getTextAfter(text, end));
  if (isCalendarEntry) return true;
  // Otherwise the phrase must introduce an imperative: "Friday call the bank".
  return (startsLine || hasCue) && isBeforeImperative;
}
