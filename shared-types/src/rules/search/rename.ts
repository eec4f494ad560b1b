import { normalizeName } from '../parsing/names.ts';
import { TOKEN } from './token.ts';

export interface TermRename {
  /** `#` for a category or a list, and `@` for a tag. */
  prefix: '#' | '@';
  from: string;
  to: string;
  /** Set if something is still named `from`, such as a list with a category's name. The term then matches both names. */
  keepsOldName: boolean;
}

/** Formats `name` in the syntax of quick add and search. */
export function formatNameTerm(prefix: string, name: string): string {
  if (/^\p{L}[\p{L}\d_-]*$/u.test(name)) return `${prefix}${name}`;
  return name.includes('"') ? `${prefix}“${name}”` : `${prefix}"${name}"`;
}

/** Returns the query `q` with each term for `from` replaced by one for `to`. All other text is unchanged. */
export function renameSearchTerms(q: string, { prefix, from, to, keepsOldName }: TermRename): string {
  if (normalizeName(from) === normalizeName(to)) return q;
  return q.replace(
    TOKEN,
    (token: string, minus = '', termPrefix?: string, quoted?: string, _closing?: string, word = '') => {
      if (termPrefix !== prefix || normalizeName(quoted ?? word) !== normalizeName(from)) return token;
      const term = formatNameTerm(prefix, to);
      return minus + (keepsOldName ? `(${token.slice(minus.length)} or ${term})` : term);
    },
  );
}
