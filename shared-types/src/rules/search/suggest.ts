import { parseSearch, type SearchOptions } from './parse.ts';

/** What people type for a term, in plain words or in another app's syntax. */
const TERMS_BY_PATTERN: [pattern: string, term: string][] = [
  ['(?:over ?due|past due|od|late)', 'due:overdue'],
  ['(?:no (?:due )?date|undated|unscheduled)', 'due:none'],
  ['no deadline', 'deadline:none'],
  ['(?:done|completed|finished)', 'is:done'],
  ['(?:recurring|repeating|repeats)', 'is:repeating'],
  ['subtasks?', 'is:subtask'],
  ['(?:assigned to:? me|assigned|mine)', '+me'],
  ['unassigned', '+nobody'],
  ['(?:(?:high|top) priority|priority:? ?(?:1|high)|!high|urgent)', 'p1'],
  ['(?:low priority|priority:? ?(?:3|4|low)|!low)', 'p3'],
  ['(?:inbox|#inbox)', '#todos'],
];
const COMPARISONS: Record<string, string> = { before: '<', after: '>', by: '<=', until: '<=', since: '>=' };
const DATE_WORDS = /^(?:(due|deadline|completed|created):? )?(?:(before|after|by|until|since):? |on )?(.+)$/;
const MAX_PHRASE_WORDS = 6;

/** For a query that found nothing, returns it with terms in place of words that were probably meant as terms. */
export function suggestSearch(q: string, options: SearchOptions): string | undefined {
  if (parseSearch(q, options).problem) return undefined;
  const words = q.match(/\S*["“][^"“”]*["”]|[()|]|[^\s()|]+/g) ?? [];
  const suggestedWords: string[] = [];
  let isChanged = false;
  for (let index = 0; index < words.length;) {
    // The words after a prefix may be its value, as in `due: friday` and `due:next week`.
    const isTermValue = /^(is|due|deadline|completed|created):/i.test(words[index - 1] ?? '');
    const { term, wordCount = 1 } =
      (!isTermValue && findLongestTerm(words.slice(index, index + MAX_PHRASE_WORDS), options)) || {};
    suggestedWords.push(term ?? words[index] ?? '');
    isChanged ||= term !== undefined;
    index += wordCount;
  }
  const suggestion = suggestedWords.join(' ').replace(/(?<=\() | (?=\))/g, '');
  return isChanged && !parseSearch(suggestion, options).problem ? suggestion : undefined;
}

function findLongestTerm(words: string[], options: SearchOptions): { term: string; wordCount: number } | undefined {
  for (let wordCount = words.length; wordCount > 0; wordCount--) {
    const term = toTerm(words.slice(0, wordCount).join(' ').toLowerCase(), options);
    if (term) return { term, wordCount };
  }
  return undefined;
}

function toTerm(phrase: string, options: SearchOptions): string | undefined {
  if (/["“”]|^\w+:(?! (before|after)\b)/.test(phrase) && !phrase.startsWith('priority:')) return undefined;
  const [, term] = TERMS_BY_PATTERN.find(([pattern]) => new RegExp(`^${pattern}$`).test(phrase)) ?? [];
  if (term) return term;
  const [, field = 'due', comparison = '', value = ''] = DATE_WORDS.exec(phrase) ?? [];
  // These are dates in quick add, but more often names or ordinary words in a search.
  if (/^(none|tom|tod|sun|sat|may|mar|jan|april|june|august)$/.test(phrase)) return undefined;
  const dateTerm = `${field}:${COMPARISONS[comparison] ?? ''}${value.includes(' ') ? `"${value}"` : value}`;
  return parseSearch(dateTerm, options).search?.condition.kind === 'date' ? dateTerm : undefined;
}
