import { type DeliveredEvent, TodoEvent } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { isMemberSince, readList } from '../../../access/membership.ts';
import { awaitAll, splitIntoChunks } from '../../../platform/collections.ts';
import { computeSha256 } from '../../../platform/hash.ts';
import type { StoredList } from '../../../platform/items/lists.ts';
import {
  type FanOutItem,
  getFanOutKey,
  getPendingEventRange,
  type PendingEventItem,
} from '../../../platform/items/notifications.ts';
import { buildWakeUpdate, Lease } from '../../../platform/jobs/lease.ts';
import { attributeNotExists } from '../../../platform/table/conditions.ts';
import type { ItemFields } from '../../../platform/table/items.ts';
import { buildItemKey, type ItemKey, type ListPartition, parseListPartition } from '../../../platform/table/keys.ts';
import type { Table } from '../../../platform/table/table.ts';
import { computeTtl } from '../../../platform/time.ts';
import { readNamedList } from '../../lists/member-profiles.ts';
import { fanOutEvents } from './fan-out.ts';

// One event of a shared list can create 500 deliveries, which must not block the queue that all users' events share. So
// the event is stored as a pending event, and each list has a job that fans out its own. A busy list therefore occupies
// at most one worker.

/** Much longer than a delivery's retry period. */
const PENDING_EVENT_TTL_DAYS = 31;
const EVENT_BATCH_SIZE = 10;
const MEMBER_CONCURRENCY = 5;

export async function putPendingEvent(table: Table, partition: ListPartition, event: TodoEvent): Promise<void> {
  const pendingEvent: ItemFields<PendingEventItem> = {
    event: JSON.stringify(event),
    ttl: computeTtl(PENDING_EVENT_TTL_DAYS),
  };
  await table.put(buildItemKey(getPendingEventRange(partition), event.id), pendingEvent, { repeatable: true });
  const key = getFanOutKey(partition);
  await table.update(key, { ...buildWakeUpdate(key, Date.now()), repeatable: true });
}

/** Fans out a list's pending events to its current members, until none is left or `deadline` is near. */
export async function drainPendingEvents(table: Table, key: ItemKey<FanOutItem>, deadline: number): Promise<void> {
  const lease = await Lease.acquire(table, key, deadline);
  if (!lease) return;
  const partition = parseListPartition(key);
  for await (const pendingEvents of table.query(getPendingEventRange(partition), { pageSize: EVENT_BATCH_SIZE })) {
    if (pendingEvents.length === 0) break;
    const list = await readList(table, partition.id);
    if (list && !(await fanOutToMembers(table, lease, list, pendingEvents))) return;
    await table.deleteMany(pendingEvents);
    if (!(await lease.renewOrRelease())) return;
  }
  await lease.release(undefined);
  // An event that arrived after the list's purge has recreated this job item.
  if (!(await readList(table, partition.id)))
    await table.delete(key, { when: attributeNotExists('gsi1pk'), repeatable: true });
}

/** Returns false if the lease was lost. */
async function fanOutToMembers(
  table: Table,
  lease: Lease<FanOutItem>,
  list: StoredList,
  pendingEvents: PendingEventItem[],
): Promise<boolean> {
  const events = pendingEvents.map(({ event }) => v.parse(TodoEvent, JSON.parse(event))).flatMap(withAssignmentEvent);
  const hasAssignedReminder = events.some(({ type, data }) => type === 'todo.reminder' && data.todo.assignee);
  const enabledIds = (hasAssignedReminder ? await readNamedList(table, list) : list).members.map(({ id }) => id);
  for (const members of splitIntoChunks(list.members, MEMBER_CONCURRENCY)) {
    await awaitAll(
      members.map(({ id }) =>
        fanOutEvents(
          table,
          id,
          events.filter((event) => isRecipient(id, event, list, enabledIds)),
        ),
      ),
    );
    if (!(await lease.renew())) return false;
  }
  return true;
}

/**
 * Returns `event`, followed by a `todo.assigned` event if it assigns the todo to someone other than the actor. The
 * added event's id is deterministic.
 */
function withAssignmentEvent(event: TodoEvent): DeliveredEvent[] {
  const { id, type, userid, data } = event;
  const isAssigneeSet = type === 'todo.created' || data.previous?.assignee !== undefined;
  if (!isAssigneeSet || !data.todo.assignee || data.todo.assignee === userid) return [event];
  return [event, { ...event, type: 'todo.assigned', id: id.slice(0, -12) + computeSha256(id).slice(0, 12) }];
}

/** `todo.assigned` goes only to the assignee. So does `todo.reminder`, if the assignee is in `enabledIds`. */
function isRecipient(
  userId: string,
  { type, time, data }: DeliveredEvent,
  list: StoredList,
  enabledIds: string[],
): boolean {
  // A delayed event may be about a todo that was deleted before this member joined.
  if (!isMemberSince(list, userId, time)) return false;
  if (type === 'todo.assigned') return data.todo.assignee === userId;
  const assignee = type === 'todo.reminder' ? enabledIds.find((id) => id === data.todo.assignee) : undefined;
  return !assignee || assignee === userId;
}
