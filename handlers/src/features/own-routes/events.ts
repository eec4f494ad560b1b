import { type AuthContext, type OwnEventSettings, TodoEvent } from '@todo-stack/shared-types';
import { v7 as uuidv7 } from 'uuid';
import type { Caller } from '../../access/authorize-request.ts';
import { authorizeListAccess, readList } from '../../access/membership.ts';
import { toProfile } from '../../access/profile.ts';
import { isPurgedSince } from '../../access/purged.ts';
import { createQueueHandler, type QueueHandler } from '../../platform/aws/batch-handlers.ts';
import { computeSha256 } from '../../platform/hash.ts';
import { withDeadline } from '../../platform/http/serve.ts';
import { getProfileKey } from '../../platform/items/accounts.ts';
import type { ListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { getEventPartition } from '../events/source.ts';
import type { EventHandler } from './index.ts';
import { type CommandSender, createTodosAccessor, type OwnHandlerContext } from './todos.ts';

/** Reserved before the function's timeout, so that an event that hangs does not fail the rest of its batch. */
const MARGIN_MS = 500;

/** Creates the queue handler that calls a custom event `handler` for each event. */
export function serveOwnEvents(
  table: Table,
  settings: OwnEventSettings,
  handler: EventHandler,
  send?: CommandSender,
): QueueHandler {
  const { name, apiUrl, archiveAfterDays } = settings;

  async function buildEventCaller(
    { userid: userId, time }: TodoEvent,
    partition: ListPartition,
    requestId: string,
  ): Promise<Caller> {
    const profile = toProfile(await table.get(getProfileKey(userId)));
    const list = partition.listId ? await readList(table, partition.listId) : undefined;
    if (profile.disabled || isPurgedSince(profile, time) || (partition.listId && !list))
      throw new EventTargetGoneError();
    const credential: AuthContext = {
      userId,
      clientId: name,
      scopes: 'todos:read todos:write',
      expiresAt: 'never',
      allLists: 'true',
    };
    return {
      userId,
      clientId: name,
      requestId,
      admin: false,
      credential,
      profile,
      partition,
      list,
      authorizeList: (listId, role) => authorizeListAccess(table, credential, listId, role),
    };
  }

  return createQueueHandler(TodoEvent, async (event, invocationDeadline) => {
    // Skip the handler's own changes: they would cause a loop, which Lambda cannot detect through a table.
    if (event.data.client === name) return;
    const partition = getEventPartition(event);
    const requestId = event.requestid ?? event.id;
    const deadline = invocationDeadline - MARGIN_MS;
    let commandIndex = 0;
    const context: OwnHandlerContext = {
      partition,
      requestId,
      deadline,
      canRead: true,
      getCaller: () => buildEventCaller(event, partition, requestId),
      // The ids are deterministic, so the commands of a redelivered event are deduplicated.
      nextId: () =>
        uuidv7({
          msecs: Date.parse(event.time),
          random: Buffer.from(computeSha256(`${name} ${event.id} ${commandIndex++}`), 'hex'),
        }),
    };
    const todos = createTodosAccessor({ table, archiveAfterDays }, context, send);
    const createTimeoutError = (): Error => new Error('The event handler timed out');
    const handlerPromise = (async () => handler(event, { ...todos, apiUrl }))();
    await withDeadline(deadline, handlerPromise, createTimeoutError).catch((error: unknown) => {
      if (!(error instanceof EventTargetGoneError)) throw error;
    });
  });
}

/** The event's account or list has since been disabled or deleted. Writes are forbidden, and a retry would fail too. */
class EventTargetGoneError extends Error {}
