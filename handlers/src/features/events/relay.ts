import { parseLoadTime } from '@todo-stack/shared-types';
import { clearChangeMarker } from '../../access/change-marker.ts';
import { awaitAll } from '../../platform/collections.ts';
import { asTodoItem, asTombstoneItem } from '../../platform/items/todos.ts';
import type { DispatchJob } from '../../platform/jobs/dispatch.ts';
import { dispatchIfDueSoon } from '../../platform/jobs/schedule.ts';
import { deleteTransientTombstone } from '../todos/remove.ts';
import { scheduleTreeExpiry } from '../todos/tree-expiry.ts';
import type { StreamChange } from './change.ts';
import { type EventPublisher, publishChangeEvent } from './publish-change.ts';

export interface Relay extends EventPublisher {
  report(change: StreamChange): Promise<void>;
  dispatch: DispatchJob;
}

/** Forwards `change`: to the topic if it is an event, to the change logs, and to a job queue if a job is due soon. */
export async function relayChange(relay: Relay, change: StreamChange): Promise<void> {
  const { table, report, dispatch } = relay;
  // An item that `todo-stack load` wrote is no change. The sweeper finds it if it is a job.
  if (parseLoadTime(change.after) && !parseLoadTime(change.before)) return;
  await awaitAll([
    // The archiver publishes the event of a TTL removal.
    change.expired ? Promise.resolve() : publishChangeEvent(relay, change),
    report(change),
    clearChangeMarker(table, change.after),
    deleteTransientTombstone(table, asTombstoneItem(change.after)),
    scheduleTreeExpiry(table, asTodoItem(change.after)),
    dispatchIfDueSoon(change.before, change.after, dispatch),
  ]);
}
