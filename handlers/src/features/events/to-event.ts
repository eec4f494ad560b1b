import { isDeepStrictEqual } from 'node:util';
import {
  EDITABLE_FIELDS,
  EVENT_DATA_SCHEMA,
  type EventType,
  type Todo,
  type TodoEvent,
  type TodoEventData,
} from '@todo-stack/shared-types';
import { v7 as uuidv7 } from 'uuid';
import { computeSha256 } from '../../platform/hash.ts';
import { asTodoItem, asTombstoneItem, type TodoItem } from '../../platform/items/todos.ts';
import { parseListPartition } from '../../platform/table/keys.ts';
import { toIsoString } from '../../platform/time.ts';
import { toTodo } from '../todos/item.ts';
import type { StreamChange } from './change.ts';
import { formatEventSource } from './source.ts';

/**
 * Returns the event for `change`, if there is one. The same stream record always produces the same event.
 *
 * In a shared list, `userid` is the item's last writer. For a reminder or archiving, which no user causes,
 * `publishChangeEvent` replaces it with the list's owner.
 */
export function toEvent(change: StreamChange, apiUrl: string): TodoEvent | undefined {
  // A subtask that is archived with its tree has the same event as a todo that TTL removed.
  if (asTombstoneItem(change.after)?.archived) return toEvent({ ...change, after: undefined, expired: true }, apiUrl);
  const [before, after] = [asTodoItem(change.before), asTodoItem(change.after)];
  const item = after ?? before;
  if (!item) return undefined;
  const todo = toTodo(item);
  const auditFields = asTombstoneItem(change.after) ?? item;
  const previous = before && after && getPreviousValues(toTodo(before), todo);
  const type = getEventType(before, after, change.expired, previous);
  if (!type) return undefined;

  // A removal writes no audit fields, so its author is unknown and its time is that of the stream record.
  const isUserWrite = change.after !== undefined && type !== 'todo.reminder';
  const remindedAt =
    type === 'todo.reminder' ? Math.min(change.at + 999, Math.max(item.remindedFor ?? 0, item.firedFor ?? 0)) : 0;
  const time = Math.max(Date.parse(auditFields.writtenAt), isUserWrite ? 0 : change.at, remindedAt);
  const partition = parseListPartition(item);
  return {
    specversion: '1.0',
    id: uuidv7({ msecs: time, random: Buffer.from(computeSha256(change.recordId), 'hex') }),
    source: formatEventSource(partition),
    type,
    subject: todo.id,
    time: toIsoString(time),
    datacontenttype: 'application/json',
    dataschema: `${apiUrl}/schemas/${EVENT_DATA_SCHEMA}`,
    userid: auditFields.actorId ?? partition.id,
    listid: partition.listId,
    sequence: change.sequence,
    requestid: change.after && auditFields.requestId,
    data: { todo, previous, client: isUserWrite ? auditFields.clientId : undefined },
  };
}

function getEventType(
  before: TodoItem | undefined,
  after: TodoItem | undefined,
  expired: boolean,
  previous: TodoEventData['previous'],
): EventType | undefined {
  if (!after) return expired ? 'todo.archived' : 'todo.deleted';
  // The archiver has reinserted an expired todo, so nothing has changed for its users.
  if (!before && after.archiveDeferred) return undefined;
  if (!before) return after.restoredFrom ? 'todo.restored' : 'todo.created';
  if (previous) {
    const completion = after.lastCompletion?.version === after.version ? after.lastCompletion : undefined;
    const isCompleted = completion ? !completion.skipped : after.done && previous.done === false;
    return isCompleted ? 'todo.completed' : 'todo.updated';
  }
  const hasFired = after.remindedFor !== before.remindedFor || after.firedFor !== before.firedFor;
  return hasFired && !after.done ? 'todo.reminder' : undefined;
}

function getPreviousValues(before: Todo, after: Todo): TodoEventData['previous'] {
  const changedFields = EDITABLE_FIELDS.filter((field) => !isDeepStrictEqual(before[field], after[field]));
  return changedFields.length > 0
    ? Object.fromEntries(changedFields.map((field) => [field, before[field] ?? null]))
    : undefined;
}
