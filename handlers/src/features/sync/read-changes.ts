import { getRecordKey } from '@todo-stack/shared-types';
import { splitIntoChunks } from '../../platform/collections.ts';
import type { Table } from '../../platform/table/table.ts';
import type { ListScope } from '../lists/list-scope.ts';
import type { EntityRef } from '../records/reader.ts';
import { type ChangeLogEntry, queryLogEntries } from './log.ts';
import type { SyncPageBuilder } from './page.ts';
import { type SyncContext, TODO_KIND } from './sources.ts';
import type { SyncPosition } from './token.ts';

const MAX_ENTRIES = 200;
/** Limits how many todos and records are read in vain when the page fills up. */
const BATCH_SIZE = 100;

type NumberedLogEntry = ChangeLogEntry & { number: number };

/** A changed todo or record, with the position from which a later page would serve it. */
interface ChangeRef extends EntityRef, Pick<SyncPosition, 'number' | 'served'> {
  kind: string;
  listId: string | undefined;
}

export interface ReadChangesResult {
  position: SyncPosition;
  haveListsChanged: boolean;
}

/** Adds to `page` what the log entries after `log.from` name. Returns undefined if the client needs a reset. */
export async function readChanges(
  context: SyncContext,
  page: SyncPageBuilder,
  log: { userId: string; from: SyncPosition; lastChange: number },
): Promise<ReadChangesResult | undefined> {
  const { table, scope, sources } = context;
  const { from } = log;
  const entries = await readNextEntries(table, scope, log);
  const lastEntry = entries?.at(-1);
  if (!entries || !lastEntry) return undefined;
  const entriesInScope = entries.filter(({ listId }) => scope.covers(listId));
  const readablePartitions = await scope.readAuthorizedPartitions(entriesInScope.map(({ listId }) => listId));
  const leaveEntries = entriesInScope.filter(({ membership }) => membership === 'left');
  // A user who left a list and rejoined may still hold todos that were deleted in between, and needs a reset. A client
  // drops a list's todos only if the response's `lists` omits it, and `lists` is read later than `readablePartitions`,
  // so both are checked.
  const currentListIds = leaveEntries.length > 0 ? (await scope.readListViews()).map(({ id }) => id) : [];
  if (leaveEntries.some(({ listId = '' }) => readablePartitions.has(listId) || currentListIds.includes(listId)))
    return undefined;

  const haveListsChanged = entriesInScope.some(({ membership }) => membership);
  const refs = entriesInScope.flatMap(({ listId, todoIds, records = [], number }): ChangeRef[] => {
    const partition = readablePartitions.get(listId);
    if (!partition) return [];
    return [...todoIds.map((id) => ({ kind: TODO_KIND, id })), ...records]
      .map(({ kind, id }, served) => ({ kind, id, listId, partition, number: number - 1, served }))
      .slice(number === from.number + 1 ? from.served : 0)
      .filter(({ kind }) => sources.some((source) => source.kind === kind));
  });
  const firstOmitted = await addChangesToPage(context, page, refs);
  if (firstOmitted) {
    return {
      position: { epoch: from.epoch, number: firstOmitted.number, served: firstOmitted.served },
      haveListsChanged,
    };
  }
  const reading = isJoinEntry(lastEntry, scope) ? { listId: lastEntry.listId, alone: true } : undefined;
  return { position: { epoch: from.epoch, number: lastEntry.number, reading }, haveListsChanged };
}

/**
 * Stops at the first join entry, whose list must be read before any later entry. Returns undefined if an entry has
 * expired.
 */
async function readNextEntries(
  table: Table,
  scope: ListScope,
  { userId, from, lastChange }: { userId: string; from: SyncPosition; lastChange: number },
): Promise<NumberedLogEntry[] | undefined> {
  const count = Math.min(MAX_ENTRIES, lastChange - from.number);
  const entries: NumberedLogEntry[] = [];
  for await (const entry of queryLogEntries(table, userId, from, count)) {
    if (entry.number !== from.number + entries.push(entry)) return undefined;
    if (entries.length === count || isJoinEntry(entry, scope)) return entries;
  }
  return undefined;
}

function isJoinEntry({ listId, membership }: ChangeLogEntry, scope: ListScope): boolean {
  return membership === 'joined' && scope.covers(listId);
}

/** Returns the first of `refs` that did not fit in `page`, if any. */
async function addChangesToPage(
  context: SyncContext,
  page: SyncPageBuilder,
  refs: ChangeRef[],
): Promise<ChangeRef | undefined> {
  const seenKeys = new Set<string>();
  const distinctRefs = refs.filter((ref) => !seenKeys.has(getRecordKey(ref)) && seenKeys.add(getRecordKey(ref)));
  for (const batch of splitIntoChunks(distinctRefs, Math.min(BATCH_SIZE, page.limit))) {
    if (page.isFull) return batch[0];
    const entries = await Promise.all(
      context.sources.map(async ({ kind, getMany }) => {
        const entities = await getMany(
          context,
          batch.filter((ref) => ref.kind === kind),
        );
        return entities.map(
          (entity) => [getRecordKey({ kind, id: entity.id, listId: entity.listId }), entity] as const,
        );
      }),
    );
    const entitiesByKey = new Map(entries.flat());
    for (const ref of batch) {
      if (page.isFull) return ref;
      const entity = entitiesByKey.get(getRecordKey(ref));
      if (entity) page.add(entity);
      else page.addRemoved(ref);
    }
  }
  return undefined;
}
