import { RECORD_KIND_NAMES, type SyncPage } from '@todo-stack/shared-types';
import type { AccessServices, Caller, Handlers } from '../../access/authorize-request.ts';
import type { Profile } from '../../access/profile.ts';
import { buildEncodedReply, createListBody } from '../../platform/http/list-body.ts';
import { PAGE_MARGIN_MS } from '../../platform/http/paging.ts';
import { parseRequestQuery } from '../../platform/http/request.ts';
import { getProfileKey } from '../../platform/items/accounts.ts';
import { ListScope } from '../lists/list-scope.ts';
import { computeEpoch, queryLogEntries } from './log.ts';
import { SyncPageBuilder } from './page.ts';
import { readChanges } from './read-changes.ts';
import { readSnapshot } from './read-snapshot.ts';
import { type SyncContext, selectSources } from './sources.ts';
import { decodeSyncToken, encodeSyncToken, type SyncPosition } from './token.ts';

/** Large enough that, without a `limit` parameter, the response size ends a page. */
const DEFAULT_LIMIT = 100_000;

interface PageState {
  position: SyncPosition;
  reset: boolean;
  includesLists: boolean;
  more: boolean;
}

export function createSyncRoutes({ table, access, profiles }: AccessServices): Handlers<'sync'> {
  /** The caller's cached `profile` may be two seconds old. It is read again unless `since` is at the end of the log. */
  async function readCurrentProfile({ userId, profile }: Caller, since: SyncPosition | undefined): Promise<Profile> {
    const seemsCurrent = since?.epoch === computeEpoch(profile) && since.number === profile.lastChange;
    if (seemsCurrent && (await queryLogEntries(table, userId, since, 1).next()).done) return profile;
    return profiles.set(userId, await table.get(getProfileKey(userId))).profile;
  }

  async function fillPage(
    page: SyncPageBuilder,
    context: SyncContext,
    since: SyncPosition | undefined,
  ): Promise<PageState> {
    const { caller } = context;
    const profile = await readCurrentProfile(caller, since);
    const { lastChange } = profile;
    // A token that is ahead of the log is from before a backup was restored.
    const from = since?.epoch === computeEpoch(profile) && since.number <= lastChange ? since : undefined;
    const changes =
      from && !from.reading && from.number < lastChange
        ? await readChanges(context, page, { userId: caller.userId, from, lastChange })
        : from && { position: from, haveListsChanged: false };

    // A reset records `lastChange` before it reads the snapshot, so any concurrent change is in a later entry.
    const start = changes?.position ?? { epoch: computeEpoch(profile), number: lastChange, reading: { alone: false } };
    const reading = start.reading && (await readSnapshot(context, page, start.reading));
    return {
      position: { ...start, reading },
      reset: !changes,
      includesLists: changes?.haveListsChanged ?? true,
      more: reading !== undefined || start.number < lastChange,
    };
  }

  return {
    async sync(request, caller) {
      const { since, limit = DEFAULT_LIMIT, kinds: requestedKinds } = parseRequestQuery(request);
      const kindNames = RECORD_KIND_NAMES.filter((kind) => requestedKinds?.split(',').includes(kind)).sort();
      const kinds = kindNames.join() || undefined;
      const scope = new ListScope(table, caller);
      const owner = `${caller.userId} /sync ${scope.name}`;
      const page = new SyncPageBuilder(limit, request.deadline - PAGE_MARGIN_MS);
      const position = since === undefined ? undefined : decodeSyncToken(since, owner);
      const context = { table, access, caller, scope, sources: selectSources(kindNames, scope) };
      const pageState = await fillPage(page, context, position?.kinds === kinds ? position : undefined);
      const response: SyncPage = {
        reset: pageState.reset,
        lists: pageState.includesLists ? await scope.readListViews() : undefined,
        todos: page.todos,
        deleted: page.deleted,
        ...(kinds && { records: page.records, removed: page.removed }),
        token: encodeSyncToken({ ...pageState.position, kinds }, owner),
        more: pageState.more,
      };
      const body = createListBody(request.event.headers['accept-encoding']);
      return buildEncodedReply('application/json', body.finish(JSON.stringify(response)));
    },
  };
}
