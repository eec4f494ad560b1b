import { DEFAULT_PREFERENCES, type Preferences } from '../../contract/account.ts';
import { truncateToDay } from '../../dates.ts';
import { TimeZone } from '../../time-zone.ts';
import type { DateOrder } from '../parsing/grammar.ts';
import type { Span } from '../parsing/span.ts';
import { type DateContext, findDateField, parseTerm, type RawTerm, type Term } from './terms.ts';
import { isAndToken, isOrToken, TOKEN } from './token.ts';

const SEARCH_LIMITS = { characters: 500, levels: 10 } as const;
/** The most words of a date without quotation marks: "first monday of next month". */
const MAX_DATE_WORDS = 5;

export type Condition = Term | { kind: 'all' | 'any'; of: Condition[] } | { kind: 'not'; of: Condition };

/** A parsed search. It is plain data, with relative days already resolved. */
export interface Search {
  condition: Condition;
  /** Whether the query has `is:done`, `completed:` or `by:`. Otherwise no done todo matches. */
  includesDone: boolean;
}

export interface SearchProblem extends Span {
  /** The invalid part of the query, as typed. */
  part: string;
  /** Names `part`. Like the API's other field errors, it is worded to follow the field's name. */
  message: string;
}

export interface SearchOptions {
  /** Milliseconds since the epoch. */
  now: number;
  timeZone: string;
  dateOrder?: DateOrder;
  weekStart?: Preferences['weekStart'];
}

/** Parses a query such as `#home (p1 or due:<=friday) -@waiting`. An empty query matches all open todos. */
export function parseSearch(
  q: string,
  { now, timeZone, dateOrder, weekStart = DEFAULT_PREFERENCES.weekStart }: SearchOptions,
): { search: Search; problem?: undefined } | { search?: undefined; problem: SearchProblem } {
  const { characters } = SEARCH_LIMITS;
  if (q.length > 2 * characters || [...q].length > characters) {
    const start = [...q.slice(0, 2 * characters)].slice(0, characters).join('').length;
    const message = `must be at most ${characters} characters`;
    return { problem: { start, end: q.length, part: q.slice(start), message } };
  }
  const zone = new TimeZone(timeZone);
  try {
    const condition = parseCondition([...q.matchAll(TOKEN)], {
      today: truncateToDay(zone.toWallClock(now)),
      zone,
      dateOrder,
      weekStart,
    });
    return { search: { condition, includesDone: requestsDoneTodos(condition, true) } };
  } catch (error) {
    if (error instanceof SearchSyntaxError) return { problem: error.problem };
    throw error;
  }
}

class SearchSyntaxError extends Error {
  readonly problem: SearchProblem;

  constructor({ 0: part, index: start }: RegExpExecArray, reason: string) {
    super(`cannot be read at character ${start + 1}: ${part} ${reason}`);
    this.problem = { start, end: start + part.length, part, message: this.message };
  }
}

function parseCondition(tokens: RegExpExecArray[], dateContext: DateContext): Condition {
  let tokenIndex = 0;
  const isAtGroupEnd = (): boolean => (tokens[tokenIndex]?.[0] ?? ')') === ')';

  /** Parses up to a closing parenthesis or the end. The implicit "and" binds tighter than "or". */
  function parseAlternatives(depth: number): Condition[][] {
    let terms: Condition[] = [];
    const alternatives = [terms];
    for (let token = tokens[tokenIndex]; token && token[0] !== ')'; token = tokens[tokenIndex]) {
      tokenIndex++;
      if (isAndToken(token[0]) && terms.length > 0 && !isAtGroupEnd()) continue;
      if (!isOrToken(token[0]))
        terms.push(/^-?\(/.test(token[0]) ? parseGroup(token, depth + 1) : parseTermToken(token));
      else if (terms.length === 0 || isAtGroupEnd()) throw new SearchSyntaxError(token, 'needs a term on each side');
      else {
        terms = [];
        alternatives.push(terms);
      }
    }
    return alternatives;
  }

  function parseGroup(opening: RegExpExecArray, depth: number): Condition {
    if (depth > SEARCH_LIMITS.levels)
      throw new SearchSyntaxError(opening, `is more than ${SEARCH_LIMITS.levels} levels deep`);
    const inside = parseAlternatives(depth);
    if (!tokens[tokenIndex++]) throw new SearchSyntaxError(opening, 'is never closed');
    if (inside[0]?.length === 0) throw new SearchSyntaxError(opening, 'holds nothing');
    return applyNegation(opening[0] === '-(', buildDisjunction(inside));
  }

  function parseTermToken(token: RegExpExecArray): Condition {
    const [, minus, prefix = '', quoted, closing, word = ''] = token;
    if (quoted !== undefined && !closing) throw new SearchSyntaxError(token, 'has no closing quotation mark');
    const rawTerm = {
      prefix: prefix.toLowerCase().replace(/\s/g, ''),
      value: quoted ?? word,
      isQuoted: quoted !== undefined,
    };
    const termOrError = parseLongestTerm(rawTerm);
    if (typeof termOrError === 'string') throw new SearchSyntaxError(token, termOrError);
    return applyNegation(minus !== undefined, termOrError);
  }

  /** An unquoted date also takes the following words that change it, as in `due:jan 15`. */
  function parseLongestTerm(rawTerm: RawTerm): Term | string {
    let term = parseTerm(rawTerm, dateContext);
    if (rawTerm.isQuoted || !findDateField(rawTerm.prefix)) return term;
    const [firstIndex, words] = [tokenIndex, [rawTerm.value]];
    for (const [word] of tokens.slice(firstIndex, firstIndex + MAX_DATE_WORDS - 1)) {
      words.push(word);
      const longerTerm = parseTerm({ ...rawTerm, value: words.join(' ') }, dateContext);
      if (typeof longerTerm !== 'string' && JSON.stringify(longerTerm) !== JSON.stringify(term))
        [term, tokenIndex] = [longerTerm, firstIndex + words.length - 1];
    }
    return term;
  }

  const condition = buildDisjunction(parseAlternatives(0));
  const unmatchedToken = tokens[tokenIndex];
  if (unmatchedToken) throw new SearchSyntaxError(unmatchedToken, 'closes nothing');
  return condition;
}

function buildDisjunction(alternatives: Condition[][]): Condition {
  return combineConditions(
    'any',
    alternatives.map((terms) => combineConditions('all', terms)),
  );
}

function combineConditions(kind: 'all' | 'any', operands: Condition[]): Condition {
  return operands.length === 1 && operands[0] ? operands[0] : { kind, of: operands };
}

function applyNegation(isNegated: boolean, condition: Condition): Condition {
  return isNegated ? { kind: 'not', of: condition } : condition;
}

/** `isPositive` is false under an odd number of negations: `-is:done` does not request done todos. */
function requestsDoneTodos(condition: Condition, isPositive: boolean): boolean {
  if (condition.kind === 'not') return requestsDoneTodos(condition.of, !isPositive);
  if ('of' in condition) return condition.of.some((operand) => requestsDoneTodos(operand, isPositive));
  if (!isPositive) return false;
  if (condition.kind === 'date') return condition.field === 'completed';
  return condition.kind === 'completer' || (condition.kind === 'state' && condition.state === 'done');
}
