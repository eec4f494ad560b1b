import { foldText } from '../../fold-text.ts';
import type { DateToken } from './tokens.ts';
import { getTextAfter, getTextBefore } from './word-context.ts';
import { DAY, MONTH, ORDINAL_SUFFIX } from './words.ts';

// Detects words for a day that the grammar does not parse. A line that has one must not default to any other day. The
// patterns match folded text, which has no accents.

/** Weekdays and "tomorrow" in other languages. */
const FOREIGN_DAYS = [
  // German, Dutch, Swedish, Danish and Norwegian.
  '(?:mon|diens|donners|frei|sams|sonn)tags?|mittwochs?|sonnabend|(?:uber|over|i)?morg[eo]n',
  '(?:maan|dins|woens|donder|vrij|zater|zon|man|tis|tirs|ons|tors|fre|lor|son)dag',
  // French, Spanish, Portuguese and Italian.
  '(?:lun|mar|mercre|jeu|vendre|same)di|dimanche|demain',
  'lunes|martes|miercoles|jueves|viernes|sabado|domingo|manana|(?:segunda|terca|quarta|quinta|sexta)[- ]feira|amanha',
  '(?:lune|marte|mercole|giove|vener)di|sabato|domenica|(?:dopo)?domani',
  // Polish, Czech, Finnish, Turkish, Russian and Ukrainian.
  'poniedzialek|wtorek|srod[ae]|czwartek|piatek|sobot[aeu]|niedziel[ae]|jutro|pondeli|utery|stred[au]|ctvrtek|patek|nedel[ei]|zitra',
  '(?:maanantai|tiistai|keskiviikko|torstai|perjantai|lauantai|sunnuntai)(?:na)?|huomenna',
  'pazar(?:tesi)?|sali|carsamba|persembe|cuma(?:rtesi)?|yarin',
  'понед[еі]л(?:ьник|ок)|в(?:ів)?тор(?:ник|ок)|се?ред[ау]|четверг?|п.?ятниц[аяую]|субб?от[ау]|воскресенье|неділ[яю]|завтра',
].join('|');
/** Months in the first two groups of those languages, except those that are English words too. */
const FOREIGN_MONTHS = [
  'januari?|janvier|janeiro|enero|gennaio|februari?|fevrier|febrero|fevereiro|febbraio|marzo?|marts|maart|a[bv]ril|aprile',
  'ma[ij]|mei|maio|maggio|jun[ih]o?|juin|giugno|jul[ih]o?|juillet|luglio|aout|agosto|augustus|se(?:pt|tt?)i?embr[eo]',
  'oktober|o[cut]t[ou]br[eo]|novi?embr[eo]|dezember|d[ei][cz]i?embr[eo]',
].join('|');
const MISSPELT_DAYS = `(?!${DAY}\\b|weekday|sameday|mayday)(?:mo|t[ueh]|we|f[ri]|s[au])[a-z]{1,6}(?:day|dya)|(?!tomorrow)tom+o?r+ow`;
/** "Dec 24-26", "3 to 5 jan", "12.1.", and "12/21" at the start of the line. */
const DATE_RANGE = `\\d\\d?${ORDINAL_SUFFIX}?(?: ?[-–] ?| to )\\d\\d?${ORDINAL_SUFFIX}?`;
const NUMERIC_DAYS = `${MONTH} ${DATE_RANGE}|${DATE_RANGE} ${MONTH}|(?<!\\.)(?<!to )[0-3]?\\d\\.[01]?\\d\\.|^(?=\\S*\\d\\d)[0-3]?\\d/[0-3]?\\d`;
const CJK_DAYS = '曜日|星期|周[一二三四五六日]|明[日天]|\\d月';
const UNPARSED_DAY = new RegExp(
  `(?<![\\p{L}\\d])(?:${FOREIGN_DAYS}|${MISSPELT_DAYS}|${NUMERIC_DAYS}|\\d\\d?(?:\\.|er| de)? (?:${FOREIGN_MONTHS})|\\d\\d? de mayo)(?![\\p{L}\\d])|${CJK_DAYS}`,
  'iu',
);

/** These mean a day only beside a time: "12.1 19:30", "Do. 17:15", "easter 1pm". */
const DAY_BESIDE_TIME =
  '\\d\\d?[./-]\\d\\d?(?:[./-]\\d\\d)?\\.?|(?:m[oi]|d[io]|fr|s[ao]|lun|m[ae]r|mie|j[eu][ue]|v[ei][en]|gio|sab|d[io]m)\\.' +
  '|christmas|xmas|easter|thanksgiving|halloween|weekend|payday';
const DAY_BEFORE_TIME = new RegExp(`(?:^|\\s)(?:${DAY_BESIDE_TIME}),?\\s+$`, 'i');
const DAY_AFTER_TIME = new RegExp(`^,?\\s+(?:on |at )?(?:${DAY_BESIDE_TIME})(?![^\\s\\0])`, 'i');

/** Whether `text`, in which the selected phrases are masked, has words for a day. `timeToken` is its time, if it has one. */
export function hasUnparsedDay(text: string, timeToken: DateToken | undefined): boolean {
  if (UNPARSED_DAY.test(foldText(text))) return true;
  return (
    timeToken !== undefined &&
    (DAY_BEFORE_TIME.test(foldText(getTextBefore(text, timeToken.start))) ||
      DAY_AFTER_TIME.test(foldText(getTextAfter(text, timeToken.end))))
  );
}
