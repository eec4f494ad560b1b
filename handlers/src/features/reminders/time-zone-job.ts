import { rescheduleReminders, SIGN_IN_CLIENT } from '@todo-stack/shared-types';
import { applySeriesTimeZone } from '@todo-stack/shared-types/rules';
import { toProfile } from '../../access/profile.ts';
import { awaitAll, splitIntoChunks } from '../../platform/collections.ts';
import { getProfileKey, type PreferencesItem } from '../../platform/items/accounts.ts';
import { getTodoRange, type TodoItem } from '../../platform/items/todos.ts';
import { Lease } from '../../platform/jobs/lease.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import { type ItemKey, parseListPartition } from '../../platform/table/keys.ts';
import { MAX_REQUEST_DURATION_MS } from '../../platform/time.ts';
import { createTodoWriter, type TodoStore, type TodoWriter } from '../todos/commit.ts';
import { buildReminderFields, withReminderState } from '../todos/item.ts';
import { buildUnchangedCondition } from '../todos/stored-entry.ts';
import { storeResult } from '../todos/write.ts';

const MAX_CONCURRENCY = 25;

/** The user's time zone, and those that it has replaced since the job's last complete run. */
interface ZoneChange {
  timeZone: string;
  formerZones: string[];
}

/**
 * Makes the series and reminders of a user's personal list follow the user's new time zone. A request that read the
 * previous zone may still write, so the job runs immediately, and again once all such requests have timed out.
 */
export async function runTimeZoneJob(store: TodoStore, key: ItemKey<PreferencesItem>, deadline: number): Promise<void> {
  const { table } = store;
  const startedAt = Date.now();
  const lease = await Lease.acquire(table, key, deadline);
  if (!lease) return;
  const partition = parseListPartition(key);
  const profile = await table.get(getProfileKey(partition.id));
  const { zoneSetAt = 0, zoneAppliedAt = 0 } = lease.item;
  const { timeZone } = toProfile(profile);
  const formerZones = (profile?.formerTimeZones ?? []).flatMap((former) =>
    former.replacedAt > zoneAppliedAt && former.timeZone !== timeZone ? former.timeZone : [],
  );
  const change = { timeZone, formerZones };
  const author = { userId: partition.id, clientId: SIGN_IN_CLIENT, requestId: crypto.randomUUID() };
  const writer = createTodoWriter(store, author, deadline);
  for await (const page of table.query(getTodoRange(partition))) {
    const outdatedTodos = page.filter(
      (todo) => hasFormerSeriesZone(todo, change) || hasFormerReminderZone(todo, change),
    );
    for (const todos of splitIntoChunks(outdatedTodos, MAX_CONCURRENCY)) {
      await awaitAll(todos.map((todo) => updateTimeZone(writer, todo, change)));
      if (!(await lease.renewOrRelease())) return;
    }
  }
  const requestsFinishedAt = zoneSetAt + MAX_REQUEST_DURATION_MS;
  if (startedAt < requestsFinishedAt) return lease.release(requestsFinishedAt);
  await lease.release(undefined, { zoneAppliedAt: startedAt });
}

function hasFormerSeriesZone({ repeat }: TodoItem, { formerZones }: ZoneChange): boolean {
  return repeat !== undefined && formerZones.includes(repeat.timeZone);
}

function hasFormerReminderZone({ reminderZone }: TodoItem, { timeZone }: ZoneChange): boolean {
  return reminderZone !== undefined && reminderZone !== timeZone;
}

async function updateTimeZone(writer: TodoWriter, initialTodo: TodoItem, change: ZoneChange): Promise<void> {
  const { table } = writer;
  const { timeZone } = change;
  await retryOnConflict(async (attemptIndex) => {
    const todo = attemptIndex === 0 ? initialTodo : await table.get(initialTodo);
    const now = Date.now();
    if (todo && hasFormerSeriesZone(todo, change)) {
      const location = { key: todo, entry: todo };
      return storeResult(writer, location, applySeriesTimeZone(todo, { now, timeZone }), { timeZone });
    }
    if (!todo || !hasFormerReminderZone(todo, change)) return true;
    const reminderState = rescheduleReminders(withReminderState(todo), todo, {
      now,
      zone: timeZone,
      writeSource: 'restore',
    });
    return table.update(todo, {
      set: buildReminderFields(todo, todo, reminderState),
      when: buildUnchangedCondition(todo),
    });
  });
}
