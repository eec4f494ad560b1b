import { PERSONAL_LIST_NAME } from '../../contract/lists.ts';
import type { Todo } from '../../contract/todo.ts';
import { type IsoDateTime, parseIsoDateTime } from '../../dates.ts';
import { foldText } from '../../fold-text.ts';
import { createMemberFinder, type NamedList, normalizeName } from '../parsing/names.ts';
import { buildSearchText } from '../search-text.ts';
import type { Condition, Search } from './parse.ts';
import type { DateField, DayBound, StateFilter } from './terms.ts';

/** The fields that a search reads. A todo of a shared list must have its `listId`. */
export interface SearchableTodo
  extends Pick<
    Todo,
    | 'description'
    | 'notes'
    | 'category'
    | 'priority'
    | 'dueDate'
    | 'done'
    | 'repeat'
    | 'parentId'
    | 'assignee'
    | 'listId'
    | 'deadline'
    | 'createdAt'
    | 'completedAt'
    | 'completedBy'
    | 'lastCompletedAt'
    | 'lastCompletedBy'
  > {
  tags?: readonly string[];
}

export interface SearchContext {
  /** The user's id, for `+me` and `by:me`. */
  me?: string;
  /** The user's own name, for `by:` in the personal list. */
  myName?: string;
  /** The shared lists that the user can read. */
  lists: readonly NamedList[];
}

type TodoPredicate = (todo: SearchableTodo) => boolean;

/** Todos are immutable, and the app matches each of them again on every keystroke. */
const foldedTextCache = new WeakMap<SearchableTodo, string>();

const STATE_PREDICATES: Record<StateFilter, TodoPredicate> = {
  open: ({ done }) => !done,
  done: ({ done }) => done,
  repeating: ({ repeat }) => repeat !== undefined,
  subtask: ({ parentId }) => parentId !== undefined,
};

const DATE_GETTERS: Record<DateField, (todo: SearchableTodo) => string | undefined> = {
  due: ({ dueDate }) => dueDate,
  deadline: ({ deadline }) => deadline,
  completed: ({ completedAt, lastCompletedAt }) => completedAt ?? lastCompletedAt,
  created: ({ createdAt }) => createdAt,
};

/** Resolves list and member names once, and not for each todo. An unknown name matches no todo. */
export function createSearchMatcher(
  { condition, includesDone }: Search,
  context: SearchContext,
): (todo: SearchableTodo) => boolean {
  const predicate = compileCondition(condition, context, memoize(normalizeName));
  return (todo) => (includesDone || !todo.done) && predicate(todo);
}

/** Returns the folded text that a search's words are matched against. */
export function getSearchableText(todo: SearchableTodo): string {
  let text = foldedTextCache.get(todo);
  if (text === undefined) {
    text = todo.tags ? `${buildSearchText(todo)}\n${foldText(todo.tags.join('\n'))}` : buildSearchText(todo);
    foldedTextCache.set(todo, text);
  }
  return text;
}

function compileCondition(
  condition: Condition,
  context: SearchContext,
  normalize: (name: string) => string,
): TodoPredicate {
  switch (condition.kind) {
    case 'all':
    case 'any': {
      const predicates = condition.of.map((operand) => compileCondition(operand, context, normalize));
      const method = condition.kind === 'all' ? 'every' : 'some';
      return (todo) => predicates[method]((predicate) => predicate(todo));
    }
    case 'not': {
      const predicate = compileCondition(condition.of, context, normalize);
      return (todo) => !predicate(todo);
    }
    case 'text': {
      const expected = foldText(condition.text);
      return (todo) => getSearchableText(todo).includes(expected);
    }
    case 'listOrCategory': {
      const expected = normalize(condition.text);
      const ids = new Set(context.lists.filter(({ name }) => normalize(name) === expected).map(({ id }) => id));
      if (expected === normalize(PERSONAL_LIST_NAME)) ids.add('');
      return ({ listId = '', category = '' }) => ids.has(listId) || normalize(category) === expected;
    }
    case 'tag': {
      const expected = normalize(condition.text);
      return ({ tags = [] }) => tags.some((tag) => normalize(tag) === expected);
    }
    case 'assignee': {
      const isNamed = createMemberMatcher(condition.name, context, normalize);
      return ({ listId, assignee }) => isNamed(listId, assignee);
    }
    case 'completer': {
      const isNamed = createMemberMatcher(condition.name, context, normalize);
      // Earlier releases stored no `completedBy`. In the personal list it can only be the user.
      return ({ listId, done, completedBy, lastCompletedBy }) =>
        isNamed(listId, done ? (completedBy ?? (listId ? undefined : context.me)) : lastCompletedBy);
    }
    case 'unassigned': {
      // A todo that is assigned to a former member counts as unassigned. Empty `members` means not loaded yet.
      const members = new Map(context.lists.map((list) => [list.id, list.members.map(({ id }) => id)]));
      return ({ listId = '', assignee }) => {
        const ids = members.get(listId) ?? [];
        return assignee === undefined || (ids.length > 0 && !ids.includes(assignee));
      };
    }
    case 'priority':
      return ({ priority }) => priority === condition.priority;
    case 'state':
      return STATE_PREDICATES[condition.state];
    case 'undated':
      return (todo) => DATE_GETTERS[condition.field](todo) === undefined;
    case 'date': {
      const { field, from, before } = condition;
      // Timestamps are all different, and always have an offset.
      const isTimestamp = field === 'completed' || field === 'created';
      const parseDate = isTimestamp
        ? (text: string) => ({ wallClock: 0, instant: Date.parse(text) })
        : memoize(parseIsoDateTime);
      return (todo) => {
        const text = DATE_GETTERS[field](todo);
        const date = text === undefined ? undefined : parseDate(text);
        return date !== undefined && !(from && isBefore(date, from)) && (!before || isBefore(date, before));
      };
    }
  }
}

/** An absent `name` means the user who searches. */
function createMemberMatcher(
  name: string | undefined,
  { me = '', myName, lists }: SearchContext,
  normalize: (name: string) => string,
): (listId: string | undefined, userId: string | undefined) => boolean {
  if (name === undefined) return (_, userId) => userId === me;
  const personalList = { id: '', name: PERSONAL_LIST_NAME, members: [{ id: me, name: myName }] };
  const idsByList = new Map(
    [personalList, ...lists].map((list) => [list.id, createMemberFinder(list, normalize)(name)]),
  );
  return (listId = '', userId) => userId !== undefined && (idsByList.get(listId)?.includes(userId) ?? false);
}

function isBefore({ wallClock, instant }: Omit<IsoDateTime, 'hasTime'>, bound: DayBound): boolean {
  return instant === undefined ? wallClock < bound.wallClock : instant < bound.instant;
}

/** For names and due dates, which repeat across todos. */
function memoize<Result>(compute: (text: string) => Result): (text: string) => Result {
  const cache = new Map<string, Result>();
  return (text) => {
    const result = cache.get(text) ?? compute(text);
    cache.set(text, result);
    return result;
  };
}
