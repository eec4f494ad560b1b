import { getRecordKey, isRecordKind, RECORD_KINDS } from '@todo-stack/shared-types';
import { readList } from '../../access/membership.ts';
import { toProfile } from '../../access/profile.ts';
import type { SendMessage } from '../../platform/aws/queue.ts';
import { awaitAll, createKeyedBatcher } from '../../platform/collections.ts';
import { getProfileKey } from '../../platform/items/accounts.ts';
import { parseListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { createBurstLimiter } from '../live/burst-limiter.ts';
import type { NotifyChange } from '../live/notifier.ts';
import { appendLogEntry } from './log.ts';
import { type ChangeReport, getCommonOrigin } from './report.ts';

/** Matches no list's `placeId`, so that a change to the user's own records notifies only the sockets for all lists. */
const ACCOUNT_PLACE_ID = 'account';

export interface LiveUpdates {
  notify: NotifyChange;
  /** Sends a message to the queue that the reports come from. */
  requeue: SendMessage;
}

/**
 * Appends each report to the change log of every affected user, and then notifies their sockets. A batch writes one
 * entry per list and member.
 */
export function createChangeRecorder(table: Table, live: LiveUpdates | null): (report: ChangeReport) => Promise<void> {
  const shouldNotifyNow = createBurstLimiter(async (pk, seconds) =>
    live?.requeue({ pk, at: Date.now(), todoIds: [], members: {}, heldBack: true } satisfies ChangeReport, seconds),
  );

  /** A member who joins after this read receives a snapshot of the list. */
  async function readMemberIds(pk: string): Promise<string[]> {
    const { id, listId } = parseListPartition({ pk });
    return listId ? ((await readList(table, listId))?.members.map((member) => member.id) ?? []) : [id];
  }

  const recordChanges = createKeyedBatcher<ChangeReport>(async (pk, reports) => {
    const { id, listId } = parseListPartition({ pk });
    const todoIds = [...new Set(reports.flatMap((report) => report.todoIds))];
    const allRecords = reports.flatMap((report) => report.records ?? []);
    const records = [...new Map(allRecords.map((record) => [getRecordKey(record), record])).values()];
    const entry = { listId, todoIds, records: records.length > 0 ? records : undefined };
    const isAccountOnly =
      todoIds.length === 0 && records.every(({ kind }) => isRecordKind(kind) && RECORD_KINDS[kind].owner === 'user');
    const placeId = isAccountOnly ? ACCOUNT_PLACE_ID : id;
    const changedAt = Math.max(...reports.map((report) => report.at));
    const recipients = await awaitAll(
      (await readMemberIds(pk)).map(async (userId) => ({
        userId,
        profile: await appendLogEntry(table, userId, entry, changedAt),
      })),
    );
    if (!live || !(await shouldNotifyNow(pk, todoIds.length + records.length))) return;
    await awaitAll(recipients.map((user) => live.notify({ ...user, placeId, origin: getCommonOrigin(reports) })));
  });

  async function recordMembershipChanges({ pk, members, records = [], at: changedAt }: ChangeReport): Promise<void> {
    const { id: placeId, listId } = parseListPartition({ pk });
    const userIds = new Set([...Object.keys(members), ...(records.length > 0 ? await readMemberIds(pk) : [])]);
    await awaitAll(
      [...userIds].map(async (userId) => {
        const membership = members[userId];
        const profile = await appendLogEntry(table, userId, { listId, todoIds: [], records, membership }, changedAt);
        await live?.notify({ userId, profile, placeId, hasLeft: membership === 'left' });
      }),
    );
  }

  async function sendDeferredNotifications({ pk }: ChangeReport): Promise<void> {
    await awaitAll(
      (await readMemberIds(pk)).map(async (userId) =>
        live?.notify({
          userId,
          profile: toProfile(await table.get(getProfileKey(userId))),
          placeId: parseListPartition({ pk }).id,
        }),
      ),
    );
  }

  return (report) => {
    if (report.heldBack) return sendDeferredNotifications(report);
    return Object.keys(report.members).length > 0 ? recordMembershipChanges(report) : recordChanges(report.pk, report);
  };
}
