import { computed, effect, inject, linkedSignal, signal } from '@angular/core';
import type { Todo } from '@todo-stack/shared-types';
import type { SearchOptions } from '@todo-stack/shared-types/search';
import { createChunkLoadError } from '../../platform/chunk-load-error';
import { Account } from '../account/account';
import { Clock } from '../clock/clock';
import { Members } from '../lists/members';

type SearchModule = typeof import('@todo-stack/shared-types/search');
type Matcher = (todo: Todo) => boolean;

interface ParsedSearch {
  matches?: Matcher;
  problem?: string;
  /** Like `matches`, but for done todos too. Absent if `matches` already takes them. */
  matchesDone?: Matcher;
}

const searchModule = signal<SearchModule | 'missing' | undefined>(undefined);

/** The search module includes the date parser, so it is loaded lazily to render the list sooner. */
export async function loadSearch(): Promise<void> {
  searchModule.set(await import('@todo-stack/shared-types/search').catch(() => 'missing' as const));
}

/** Folding a thousand todos' text takes a few milliseconds. */
const TODOS_PER_TASK = 1000;

/** Folds the text of `todos` in short tasks, so that a search's first keystroke does not have to. */
export async function prepareSearch(todos: readonly Todo[]): Promise<void> {
  await loadSearch();
  const parser = searchModule();
  if (!parser || parser === 'missing') return;
  for (const [index, todo] of todos.entries()) {
    if (index % TODOS_PER_TASK === 0) await new Promise((resolve) => setTimeout(resolve));
    parser.getSearchableText(todo);
  }
}

/** The query of one search box, parsed as `GET /search` parses it. */
export class Search {
  private readonly account = inject(Account);
  private readonly clock = inject(Clock);
  private readonly members = inject(Members);

  readonly text = signal('');
  readonly hasQuery = computed(() => this.text().trim() !== '');
  private readonly parsed = computed(() => this.parseQuery());
  readonly problem = computed(() => this.parsed().problem);
  readonly matchesDone = computed(() => this.parsed().matchesDone);
  /** The query that was probably meant, for when nothing is found. */
  readonly suggestion = computed(() => {
    const parser = searchModule();
    return parser === 'missing' ? undefined : parser?.suggestSearch(this.text(), this.getParseOptions());
  });
  /** Undefined if there is no query. A query that does not parse keeps the previous matcher. */
  readonly matches = linkedSignal<ParsedSearch, Matcher | undefined>({
    source: this.parsed,
    computation: ({ matches, problem }, previous) => (problem ? previous?.value : matches),
  }).asReadonly();

  /** Set `includesDone` where every todo is completed, as in the archive. */
  constructor(private readonly options: { includesDone?: true } = {}) {
    effect(() => this.hasQuery() && loadSearch());
  }

  private parseQuery(): ParsedSearch {
    const parser = searchModule();
    if (!parser || !this.hasQuery()) return {};
    if (parser === 'missing') return { problem: createChunkLoadError().message };
    const { search, problem } = parser.parseSearch(this.text(), this.getParseOptions());
    if (problem) return { problem: `The search ${problem.message}.` };
    const { id: me, name: myName } = this.account.me() ?? {};
    const context = { me, myName, lists: this.members.namedLists() };
    return {
      matches: parser.createSearchMatcher({ ...search, ...this.options }, context),
      matchesDone: search.includesDone
        ? undefined
        : parser.createSearchMatcher({ ...search, includesDone: true }, context),
    };
  }

  private getParseOptions(): SearchOptions {
    // Read as a dependency, so that "today" is parsed again at midnight.
    this.clock.today();
    const { dateOrder, weekStart } = this.account.me() ?? {};
    return { now: Date.now(), timeZone: this.clock.zone().name, dateOrder, weekStart };
  }
}
