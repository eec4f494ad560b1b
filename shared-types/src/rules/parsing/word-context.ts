import { DAY } from './words.ts';

// Word lists and helpers for the words around a date phrase, which show whether it is the due date or part of the
// title.

function createWordSet(words: string): ReadonlySet<string> {
  return new Set(words.split(/\s+/));
}

/** A phrase after one of these words is part of the title: "notes from Friday", "the 3pm", "not today". */
export const BINDING_WORDS =
  createWordSet(`the a an my our your his their its no not any some other every each last past
  first second third from since until till til after before about regarding re of than through thru between except
  like to into vs versus as dated called named titled early late mid per under hate love is was`);

/** An ambiguous token after one of these words is not a date: "in the sun", "where we sat". */
export const NON_DATE_PREDECESSORS = createWordSet(`in on at by for with without and or & i we you he she they
  who get got has have had be are were go see more much enough just`);

/** Words that a preceding date cannot modify. Compare "Friday with Sam" and "Friday drinks". */
const FUNCTION_WORDS =
  createWordSet(`with w at in on for to about re regarding from before after by via near over around
  during until till and & but or so if unless because when while then also please pls sharp latest instead again too
  asap the a an my our his her their i we using as`);

/** A number after one of these words is a count or a label. */
export const NUMBER_LABELS =
  createWordSet(`chapter chapters ch page pages pg pp verse section part step level lesson unit exercise
  question problem episode season volume vol issue version release build room gate seat platform route size number no
  item ticket score scored rate rated mix dilute grade week day phase round lap`);

/** After one of these words, "3:16" is not a time of day. */
export const CITATION_WORDS =
  createWordSet(`chapter verse section ratio scale odds mix dilute pace timestamp psalm psalms genesis exodus
  leviticus deuteronomy proverbs isaiah jeremiah acts romans corinthians galatians ephesians philippians colossians
  hebrews revelation surah quran`);

/** After one of these words, "tom" is a person and not "tomorrow". */
export const PERSON_PREDECESSORS =
  createWordSet(`call phone ring email e-mail mail text message msg dm ping slack ask tell remind
  meet visit invite thank pay help contact cc tag bring take send give show introduce congratulate interview hire
  chase answer feed drive collect uncle cousin grandpa brother mr dr little big old peeping`);

/** Capitalised words after one of these verbs are the title of a film, book or other media. */
export const MEDIA_VERB = /(?:^rent|\b(?:(?:re-?)?(?:watch|read)(?:ing)?|listen to|stream|subscribe to))\s/i;

/** "To Friday" is a due date only in a line with one of these verbs. */
export const RESCHEDULE_VERB = /\b(?:move|reschedule|postpone|push|shift|bump|defer|delay|change|switch|rebook)\b/i;

/** An event that makes "at 7" mean 19:00. Matches "dinner with Jo", but not "dinner rolls". */
export const EVENING_EVENT = new RegExp(
  `\\b(?:dinner|supper|drinks|party|pub|concert)\\s+(?:(?:with|at|on|today|tomorrow|this|next|every|${DAY})\\b|\\d)`,
  'i',
);

/** An event that makes "at 6" mean 06:00. */
export const MORNING_EVENT = /\b(?:breakfast|wake(?: \w+)? up|get up|alarm|sunrise)\b/i;

const IMPERATIVE_VERBS =
  createWordSet(`call phone ring email text message ask tell remind meet visit buy get pick drop take bring send pay
  book order check clean wash fix make do go finish start write read submit cancel renew return water feed walk put
  prepare print sign file review remember collect cook mow post leave give update`);

/** Characters examined on each side of an index. Enough for any word, and the bound keeps parsing linear. */
const CONTEXT_LENGTH = 80;

export function getTextBefore(text: string, index: number): string {
  return text.slice(Math.max(0, index - CONTEXT_LENGTH), index);
}

export function getTextAfter(text: string, index: number): string {
  return text.slice(index, index + CONTEXT_LENGTH);
}

/** Keeps the letter case. Returns '' at the start of the line, and after punctuation or a masked span. */
export function getWordBefore(text: string, index: number): string {
  const before = getTextBefore(text, index).trimEnd();
  return /[\0,;:.!?()–—-]$/.test(before) ? '' : (before.split(/[\s\0(]/).at(-1) ?? '');
}

/** Keeps the letter case. Returns '' at the end of the line, and before punctuation or a masked span. */
export function getWordAfter(text: string, index: number): string {
  return /^\s+([\p{L}\d&$£€][\p{L}\d'’]*)/u.exec(getTextAfter(text, index))?.[1] ?? '';
}

/** Whether only masked spans and punctuation precede `index`. */
export function isAtLineStart(text: string, index: number): boolean {
  return !/[\p{L}\d]/u.test(getTextBefore(text, index));
}

/** Whether the word before `index` is capitalised and is not the first word of the line. */
export function followsProperName(text: string, index: number): boolean {
  const word = getWordBefore(text, index);
  return /^\p{Lu}/u.test(word) && !isAtLineStart(text, index - word.length - 1);
}

/** Whether the word after `index` may be a noun, which a preceding date could modify. */
export function precedesNoun(text: string, index: number): boolean {
  const word = getWordAfter(text, index).toLowerCase();
  return word !== '' && !FUNCTION_WORDS.has(word);
}

/** Whether a verb and its object follow `index`: "call the bank", but not "call with Sam". */
export function precedesImperative(text: string, index: number): boolean {
  const [, verb = '', next = ''] = /^\s+(\w+)\s+(\S+)/.exec(getTextAfter(text, index).toLowerCase()) ?? [];
  return IMPERATIVE_VERBS.has(verb) && !/^(with|at|on|in|for|about|notes?|list|agenda|\0+)$/.test(next);
}

/** True for "Sam", and false for "sam" and "SAM". */
export function isCapitalised(word: string): boolean {
  return /^\p{Lu}\p{Ll}/u.test(word);
}
