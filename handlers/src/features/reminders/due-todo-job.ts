import { markRemindersFired } from '@todo-stack/shared-types';
import { PAGE_MARGIN_MS } from '../../platform/http/paging.ts';
import { asTodoItem, type TodoItem } from '../../platform/items/todos.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import type { ItemKey } from '../../platform/table/keys.ts';
import { finishCascade } from '../todos/cascade.ts';
import type { TodoStore } from '../todos/commit.ts';
import { buildReminderFields, withReminderState } from '../todos/item.ts';
import { finishMove } from '../todos/move.ts';
import { buildUnchangedCondition, readStoredEntry } from '../todos/stored-entry.ts';

/**
 * Finishes a due todo's cascade or move, or marks its next reminder as fired. The stream produces the reminder event when that
 * mark changes on an open todo, so there is exactly one event, however often this job runs.
 */
export async function runDueTodoJob(store: TodoStore, key: ItemKey<TodoItem>, deadline: number): Promise<void> {
  const { table } = store;
  await retryOnConflict(async () => {
    const entry = await readStoredEntry(table, key);
    if (entry?.cascade && entry.cascade.dueAt <= Date.now())
      return void (await finishCascade({ ...store, deadline: deadline - PAGE_MARGIN_MS }, key));
    const item = asTodoItem(entry);
    if (!item?.gsi1pk || (item.claimedUntil ?? 0) > Date.now()) return true;
    if (item.claimId) return void (await finishMove(table, item));
    const todo = withReminderState(item);
    // Saving a reminder that has fired puts the todo in the index again, with nothing pending.
    const reminderState = todo.pending.length > 0 ? markRemindersFired(todo, Date.now()) : { pending: [] };
    return (
      !reminderState ||
      table.update(key, { set: buildReminderFields(key, todo, reminderState), when: buildUnchangedCondition(item) })
    );
  });
}
