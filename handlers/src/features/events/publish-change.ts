import { parseLoadTime } from '@todo-stack/shared-types';
import { readList } from '../../access/membership.ts';
import { isUserDisabled } from '../../access/profile.ts';
import { wasPurged } from '../../access/purged.ts';
import { asTodoItem } from '../../platform/items/todos.ts';
import { partitions } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import type { StreamChange } from './change.ts';
import type { PublishEvent } from './publish.ts';
import { toEvent } from './to-event.ts';

export interface EventPublisher {
  table: Table;
  apiUrl: string;
  publish: PublishEvent;
}

/** Publishes the event for `change`, if there is one. */
export async function publishChangeEvent(
  { table, apiUrl, publish }: EventPublisher,
  change: StreamChange,
): Promise<void> {
  const event = toEvent(change, apiUrl);
  if (!event) return;
  // A reminder that was due before its todo was loaded may have been sent by the stack that was dumped.
  if (event.type === 'todo.reminder' && Date.parse(change.before?.gsi1sk ?? '') < (parseLoadTime(change.before) ?? 0))
    return;
  if (!event.listid) {
    if (event.type === 'todo.reminder' && (await isUserDisabled(table, event.userid))) return;
    // In the stream, a purge looks like a user deleting todos one by one.
    const partition = partitions.personal(event.userid);
    const removed = change.after ? undefined : asTodoItem(change.before);
    if (!removed || !(await wasPurged(table, partition, removed.writtenAt))) await publish(event);
  } else if (event.type === 'todo.reminder' || event.type === 'todo.archived') {
    const owner = (await readList(table, event.listid))?.members.find(({ role }) => role === 'owner');
    if (owner) await publish({ ...event, userid: owner.id });
  } else if (change.after) {
    // A member's deletion leaves a tombstone, so any other removal is a purge.
    await publish(event);
  }
}
