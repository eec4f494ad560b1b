export const DAY_NAMES = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'];
export const MONTH_NAMES =
  'January February March April May June July August September October November December'.split(' ');
export const ORDINALS = ['first', 'second', 'third', 'fourth', 'fifth'];
export const NUMBERS = 'one two three four five six seven eight nine ten eleven twelve'.split(' ');
export const UNITS = { day: 'DAILY', week: 'WEEKLY', month: 'MONTHLY', year: 'YEARLY' } as const;
export const WORKING_DAYS = 'MO,TU,WE,TH,FR';

// Pattern fragments for the grammar rules. None has a capturing group.

export const SHORT_DAY = '(?:mon|tues?|weds?|thu(?:rs?)?|fri|sat|sun)';
export const DAY = `(?:(?:mon|tues|wednes|thurs|fri|satur|sun)day|${SHORT_DAY})`;
export const MONTH = `(?:${MONTH_NAMES.map((name) => `${name.slice(0, 3)}(?:${name.slice(3)})?`).join('|')}|sept)`;
export const ORDINAL_SUFFIX = '(?:st|nd|rd|th)';
export const NTH = `(?:${ORDINALS.join('|')}|last|[1-5]${ORDINAL_SUFFIX})`;
export const COUNT = `(?:\\d{1,4}|${NUMBERS.join('|')}|fifteen|twenty|thirty)`;
export const APPROXIMATE_COUNT = '(?:few|couple(?: of)?|\\d\\d?(?:-| or | to )\\d\\d?)';
export const AND = '(?:,? (?:and|&) |, ?| ?/ ?)';
export const WORKDAY = '(?:week ?day|work(?:ing)? ?day|business day)';

const OTHER_NUMBERS: Record<string, number> = { a: 1, an: 1, other: 2, fifteen: 15, twenty: 20, thirty: 30, last: -1 };

/** Parses "3", "3rd", "three" or "third". */
export function parseNumberWord(word: string): number {
  return (
    OTHER_NUMBERS[word] ?? (Math.max(ORDINALS.indexOf(word), NUMBERS.indexOf(word)) + 1 || Number.parseFloat(word))
  );
}

/** Returns 0 for Sunday, and -1 if `word` is not a weekday. */
export function parseWeekday(word: string): number {
  return findNameIndex(DAY_NAMES, word);
}

/** Returns 0 for January, and -1 if `word` is not a month. */
export function parseMonth(word: string): number {
  return findNameIndex(MONTH_NAMES, word);
}

function findNameIndex(names: string[], word: string): number {
  return names.findIndex((name) => name.slice(0, 3).toLowerCase() === word.slice(0, 3));
}
