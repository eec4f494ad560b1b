import { randomUUID } from 'node:crypto';
import { PRIORITIES, SIGN_IN_CLIENT, type Todo } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { buildAuditFields } from '../../handlers/src/features/todos/item.ts';
import { splitIntoChunks } from '../../handlers/src/platform/collections.ts';
import { getTodoKey } from '../../handlers/src/platform/items/todos.ts';
import { buildStoredItem, type StoredItem, toAttributes } from '../../handlers/src/platform/table/items.ts';
import { partitions } from '../../handlers/src/platform/table/keys.ts';
import { toIsoString } from '../../handlers/src/platform/time.ts';
import type { BenchStack } from './stack.ts';

export interface BenchUser {
  id: string;
  token: string;
  todos: Todo[];
}

/** A pause between requests that keeps their rate, like a person's, below the rate at which metering caches tokens. */
export const PAUSE_MS = 110;

const START_TIME = Date.UTC(2027, 0, 1);

/** Builds a typical todo: half have a due date, a third a category, and a fifth a line of notes. Ids sort by index. */
export function buildSampleTodo(index: number): Todo {
  const createdAt = toIsoString(START_TIME + index * 60_000);
  return {
    id: `01900000-0000-7000-8000-${String(index).padStart(12, '0')}`,
    description: `Call the plumber about the kitchen tap (${index})`,
    priority: PRIORITIES[index % PRIORITIES.length] ?? 'normal',
    ...(index % 2 === 0 && { dueDate: createdAt.slice(0, 10) }),
    ...(index % 3 === 0 && { category: 'Home' }),
    ...(index % 5 === 0 && { notes: 'Ask whether the washer can be replaced, and what a new tap would cost.' }),
    done: false,
    version: 1,
    createdAt,
    updatedAt: createdAt,
  };
}

export function buildSampleTodos(count: number): Todo[] {
  return Array.from({ length: count }, (_, index) => buildSampleTodo(index));
}

export function buildSampleItem(userId: string, todo: Todo, hasSubtasks = false): StoredItem {
  const author = { userId, clientId: SIGN_IN_CLIENT, requestId: randomUUID() };
  const key = getTodoKey(partitions.personal(userId), todo.id);
  return buildStoredItem(key, { ...todo, ...buildAuditFields(key, author, START_TIME), hasSubtasks });
}

/** Writes `items` directly to the table's engine, so that nothing reaches the stream. */
export async function seedItems(stack: BenchStack, items: StoredItem[]): Promise<void> {
  const tableName = String(stack.getFunctionSpec('api').environment?.variables.TABLE_NAME);
  for (const batch of splitIntoChunks(items, 25)) {
    const requests = batch.map((item) => ({ PutRequest: { Item: toAttributes(item) } }));
    await stack.cloud.engine.call('BatchWriteItem', { RequestItems: { [tableName]: requests } });
  }
}

/** Creates a user who has signed in before and owns `todos`. */
export async function createUser(stack: BenchStack, todos: Todo[]): Promise<BenchUser> {
  const token = await stack.createToken(randomUUID());
  const { id } = v.parse(v.object({ id: v.string() }), JSON.parse(await stack.send(token, 'GET', '/me')));
  await seedItems(
    stack,
    todos.map((todo) => buildSampleItem(id, todo)),
  );
  return { id, token, todos: todos };
}
