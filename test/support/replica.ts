import { getQualifiedTodoId, getRecordKey } from '@todo-stack/shared-types';

/** A minimal /sync client that implements only the documented contract. */
export class Replica {
  todos = new Map();
  records = new Map();
  lists = [];
  token = '';
  resets = 0;

  constructor(caller, kinds = '') {
    this.kinds = kinds;
    this.caller = caller;
  }

  /** Fetches one page, applies it and returns it. */
  async step(limit = '') {
    return this.apply(await this.caller.ok('GET', this.path(limit)));
  }

  path(limit) {
    return `/sync?since=${this.token}&limit=${limit}${this.kinds && `&kinds=${this.kinds}`}`;
  }

  apply(page) {
    if (page.reset) {
      this.todos.clear();
      this.records.clear();
      this.resets++;
    }
    this.lists = page.lists ?? this.lists;
    for (const entities of page.lists ? [this.todos, this.records] : []) {
      for (const [key, { listId }] of entities)
        if (listId && !this.lists.some(({ id }) => id === listId)) entities.delete(key);
    }
    for (const todo of page.todos) this.todos.set(getQualifiedTodoId(todo), todo);
    for (const todo of page.deleted) this.todos.delete(getQualifiedTodoId(todo));
    for (const record of page.records ?? []) this.records.set(getRecordKey(record), record);
    for (const ref of page.removed ?? []) this.records.delete(getRecordKey(ref));
    this.token = page.token;
    return page;
  }

  async catchUp(limit = '') {
    while ((await this.step(limit)).more);
    return indexState(this.lists, [...this.todos.values()]);
  }
}

/** Fetches the lists and todos to which a replica of `user` must converge. */
export async function fetchServerState(user) {
  const lists = await user.all('/lists');
  const paths = ['/todos', ...lists.map(({ id }) => `/todos?list=${id}`)];
  return indexState(lists, (await Promise.all(paths.map((path) => user.all(path)))).flat());
}

export function indexState(lists, todos) {
  return {
    lists: Object.fromEntries(lists.map((list) => [list.id, list])),
    todos: Object.fromEntries(todos.map((todo) => [getQualifiedTodoId(todo), todo])),
  };
}
