import * as v from 'valibot';
import { pageFields, Timestamp, text } from './fields.ts';
import { List } from './lists.ts';
import { isRecordKind, RECORD_KIND_NAMES, RecordRef, SyncRecord } from './records.ts';
import { Todo } from './todo.ts';

/** How long a token can go unused before it needs a reset. */
export const SYNC_DAYS = 30;

export const SyncQuery = v.object({
  since: v.optional(
    v.pipe(v.string(), v.description('The `token` of the last answer. Without it, everything follows.')),
  ),
  limit: pageFields.limit,
  kinds: v.optional(
    v.pipe(
      v.string(),
      v.check(
        (kinds) => kinds.split(',').every(isRecordKind),
        `must be any of ${RECORD_KIND_NAMES.join(', ')}, separated by commas`,
      ),
      v.description(`The kinds of record to sync too, separated by commas: ${RECORD_KIND_NAMES.join(', ')}.`),
    ),
  ),
});

export const SyncPage = v.object({
  reset: v.pipe(v.boolean(), v.description('Drop all that you have before applying this answer.')),
  lists: v.optional(
    v.pipe(
      v.array(List),
      v.description('All your shared lists, when they have changed. Drop the todos and records of any other.'),
    ),
  ),
  todos: v.pipe(v.array(Todo), v.description('Whole and current.')),
  deleted: v.array(v.object({ id: v.string(), listId: v.optional(v.string()) })),
  records: v.optional(v.pipe(v.array(SyncRecord), v.description('With `kinds`. Whole and current.'))),
  removed: v.optional(v.pipe(v.array(RecordRef), v.description('With `kinds`. The records to drop.'))),
  token: v.string(),
  more: v.pipe(v.boolean(), v.description('Ask again at once.')),
});
export type SyncPage = v.InferOutput<typeof SyncPage>;

/** The only message that the server sends on a socket. It tells the client to sync. */
export const CHANGE_NOTIFICATION = '{"changed":true}';

export const LIVE_LIMITS = {
  ticketSeconds: 60,
  /** The maximum number of open sockets for each user. */
  sockets: 20,
  /** API Gateway closes a socket after this long. */
  minutes: 120,
} as const;

export const DeviceQuery = v.object({
  device: v.optional(
    v.pipe(
      text(128),
      v.description("A name of the client's making. Its commands do not notify a socket whose ticket has the same."),
    ),
  ),
});

export const Ticket = v.object({
  url: v.pipe(
    v.string(),
    v.description(`Opens one WebSocket, which gets \`${CHANGE_NOTIFICATION}\` whenever /sync has news.`),
  ),
  expiresAt: Timestamp,
});
export type Ticket = v.InferOutput<typeof Ticket>;
