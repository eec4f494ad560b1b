/** Spreadsheets skip blanks and invisible characters before a formula's sign, and some take its full-width form. */
const FORMULA_START = String.raw`['=+\-@＝＋－＠\s\p{Cc}\p{Cf}]`;

/**
 * Where the list separator is a semicolon, Excel splits a comma-separated file there and at every line break,
 * quoted or not, so a cell can also begin in the middle of ours.
 */
const INNER_BREAK = String.raw`(?<=[;\t\r\n])`;
const INNER_FORMULA = String.raw`'*[ "]*[=+\-@＝＋－＠]`;

const UNGUARDED = new RegExp(`^(?=${FORMULA_START})|${INNER_BREAK}(?=${INNER_FORMULA})`, 'gu');
const GUARD = new RegExp(`^'(?=${FORMULA_START})|${INNER_BREAK}'(?=${INNER_FORMULA})`, 'gu');

/** Inserts an apostrophe wherever a formula could start. An existing one is doubled, so that this is reversible. */
export function guardFormulas(text: string): string {
  return text.replace(UNGUARDED, "'");
}

/** The exact inverse of `guardFormulas`. */
export function unguardFormulas(cell: string): string {
  return cell.replace(GUARD, '');
}
