import {
  getQualifiedTodoId,
  getRecordKey,
  type List,
  RECORD_KIND_NAMES,
  routes,
  SyncPage,
} from '@todo-stack/shared-types';
import { restoreRuleState } from '@todo-stack/shared-types/rules';
import type { ApiClient } from '../client/api-client.ts';
import { hasCode } from '../client/api-error.ts';
import { arePredictionsOverdue, confirmPredictions } from './predictions.ts';
import { diffRecords, diffTodos, type Replica } from './replica.ts';

/** Brings the replica up to date. All pages are stored in one update, so a reset never shows half a list. */
export async function pullChanges(api: ApiClient, replica: Replica): Promise<void> {
  await pullPages(api, replica, replica.state.facts.token);
  if (arePredictionsOverdue(replica.state.facts.predictions)) await pullPages(api, replica, undefined);
}

async function pullPages(api: ApiClient, replica: Replica, since: string | undefined): Promise<void> {
  const { todos: previousTodos, records: previousRecords } = replica.state;
  const [todos, records] = [new Map(previousTodos), new Map(previousRecords)];
  let token = since;
  let { predictions } = replica.state.facts;
  let lists: List[] | undefined;
  for (let more = true; more;) {
    const page = await fetchSyncPage(api, token);
    ({ token, more, lists = lists } = page);
    for (const entities of page.reset || page.lists ? [todos, records] : []) {
      for (const [key, { listId }] of entities)
        if (page.reset || (listId && !lists?.some(({ id }) => id === listId))) entities.delete(key);
    }
    for (const todo of page.todos)
      todos.set(getQualifiedTodoId(todo), restoreRuleState(todo, previousTodos.get(getQualifiedTodoId(todo))));
    for (const todo of page.deleted) todos.delete(getQualifiedTodoId(todo));
    const receivedKeys = new Set([...page.todos, ...page.deleted].map(getQualifiedTodoId));
    predictions = page.reset ? undefined : confirmPredictions(predictions, receivedKeys);
    for (const record of page.records ?? []) records.set(getRecordKey(record), record);
    for (const ref of page.removed ?? []) records.delete(getRecordKey(ref));
  }
  await replica.update({
    ...diffTodos(previousTodos, todos),
    ...diffRecords(previousRecords, records),
    facts: { token, predictions, ...(lists && { lists }) },
  });
}

async function fetchSyncPage(api: ApiClient, since: string | undefined): Promise<SyncPage> {
  try {
    return await api.read(routes.sync, SyncPage, { query: { since, kinds: RECORD_KIND_NAMES.join() } });
  } catch (error) {
    if (!since || !hasCode(error, 'invalid_cursor')) throw error;
    return fetchSyncPage(api, undefined);
  }
}
