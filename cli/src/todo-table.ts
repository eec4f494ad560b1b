import { List, type Todo } from '@todo-stack/shared-types';
import * as v from 'valibot';
import type { ApiClient } from './api-client.ts';
import { printTable } from './table.ts';

const PRIORITY_LABELS = { high: 'p1', normal: '', low: 'p3' };

/** Prints a row for each todo. */
export async function printTodos(api: ApiClient, todos: Todo[]): Promise<void> {
  // An API key that is scoped to one list may not be allowed to read the list's name.
  const lists = todos.some(({ listId }) => listId) ? (await api('GET', '/lists')).body : [];
  const listNames = new Map(v.is(v.array(List), lists) ? lists.map(({ id, name }) => [id, name]) : []);
  const rows = todos.map((todo) => [
    todo.id,
    formatDueDate(todo),
    formatTodoText(todo, listNames.get(todo.listId ?? '')),
  ]);
  printTable([['ID', 'DUE', 'TODO'], ...rows]);
}

/** Formats `dueDate` like `2027-01-27 09:30`, with its UTC offset if it has one. */
function formatDueDate({ dueDate = '' }: Todo): string {
  return dueDate.replace(/T(\d\d:\d\d)[\d:.]*/, ' $1');
}

function formatTodoText(
  { done, description, priority, category, tags = [], repeat }: Todo,
  listName: string | undefined,
): string {
  const labels = [
    PRIORITY_LABELS[priority],
    ...[listName, category].map((name) => name && `#${name}`),
    ...tags.map((tag) => `@${tag}`),
    repeat && '(repeats)',
  ];
  return [done ? '[x]' : '[ ]', description, ...labels].filter(Boolean).join(' ');
}
