/** Letters with a stroke, which Unicode does not decompose, and keyboard variants of apostrophes and quotes. */
const CHARACTER_REPLACEMENTS: Record<string, string> = {
  Ø: 'O',
  Ł: 'L',
  Đ: 'D',
  '’': "'",
  '‘': "'",
  ʼ: "'",
  '`': "'",
  '´': "'",
  '“': '"',
  '”': '"',
};

/** Normalizes letter case, accents and apostrophes, so that "STRASSE" equals "Straße". */
export function foldText(text: string): string {
  const upper = text.toLowerCase().toUpperCase();
  return upper
    .replace(/[ØŁĐ’‘ʼ`´“”]/g, (letter) => CHARACTER_REPLACEMENTS[letter] ?? letter)
    .normalize('NFKD')
    .replace(/\p{Mn}/gu, '');
}

/** Returns the key under which two names are equal if they differ only in letter case, accents or outer spaces. */
export function foldName(name: string): string {
  return foldText(name.trim());
}
