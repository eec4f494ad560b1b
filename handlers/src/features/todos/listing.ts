import { buildSearchText, foldText, parseIsoDateTime, TimeZone, Todo, type TodoQuery } from '@todo-stack/shared-types';
import * as v from 'valibot';
import type { Caller } from '../../access/authorize-request.ts';
import type { Listing } from '../../platform/http/paging.ts';
import { getTodoRange } from '../../platform/items/todos.ts';
import type { ListPartition } from '../../platform/table/keys.ts';
import type { RangeOptions } from '../../platform/table/queries.ts';
import type { Table } from '../../platform/table/table.ts';
import { toTodo } from './item.ts';

type TodoPredicate = (todo: Todo) => boolean;

const TODO_FIELDS = v.keyof(Todo).options;

/** Yields a list's todos in id order, one page per table call. */
export async function* queryTodoPages(
  table: Table,
  partition: ListPartition,
  options?: RangeOptions,
): AsyncGenerator<Todo[]> {
  for await (const items of table.queryProjection(getTodoRange(partition), TODO_FIELDS, options))
    yield items.map(toTodo);
}

/** Filters in memory: a DynamoDB filter would bill the same reads, and cannot ignore case. */
export function createTodoListing(table: Table, caller: Caller, query: TodoQuery): Listing<Todo, Todo> {
  const predicates = buildPredicates(query, caller.profile.timeZone);
  return {
    loadPages: ({ after, pageSize }) =>
      queryTodoPages(table, caller.partition, { after, pageSize: predicates.length > 0 ? undefined : pageSize }),
    getPosition: ({ id }) => id,
    toItem: (todo) => (predicates.every((predicate) => predicate(todo)) ? todo : undefined),
  };
}

function buildPredicates({ done, category, priority, dueBefore, q }: TodoQuery, timeZone: string): TodoPredicate[] {
  const predicates: TodoPredicate[] = [];
  if (done !== undefined) predicates.push((todo) => todo.done === done);
  if (category) predicates.push((todo) => todo.category === category);
  if (priority) predicates.push((todo) => todo.priority === priority);
  if (dueBefore) predicates.push(buildDueBeforePredicate(dueBefore, timeZone));
  if (q) {
    const foldedQuery = foldText(q);
    predicates.push((todo) => buildSearchText(todo).includes(foldedQuery));
  }
  return predicates;
}

/** A date without a time means the start of that day. A time without an offset is interpreted in `timeZone`. */
function buildDueBeforePredicate(dueBefore: string, timeZone: string): TodoPredicate {
  const limit = parseIsoDateTime(dueBefore);
  const zone = new TimeZone(timeZone);
  return (todo) => {
    const due = parseIsoDateTime(todo.dueDate ?? '');
    if (!due || !limit) return false;
    if (due.instant !== undefined && limit.instant !== undefined) return due.instant < limit.instant;
    const [dueAt = 0, limitAt = 0] = [due, limit].map(({ instant, wallClock }) =>
      instant === undefined ? wallClock : zone.toWallClock(instant),
    );
    return dueAt < limitAt;
  };
}
