/** Matches a parenthesis, a bar or a term. Groups: minus sign, prefix, quoted text, closing quotation mark, bare word. */
export const TOKEN =
  /-?\(|\)|\|+|(?=\S)(-(?=[^\s)|]))?([#@+]|(?:is|by):\s*|(?:due|deadline|completed|created):\s*(?:(?:[<>]=?|=)\s*)?)?(?:["“”]([^"“”]*)(["“”])?|([^\s()|]*))/gi;

export function isOrToken(text: string): boolean {
  return /^(or|\|+)$/i.test(text);
}

export function isAndToken(text: string): boolean {
  return /^(and|&+)$/i.test(text);
}
