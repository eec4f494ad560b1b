import * as v from 'valibot';
import { Id, pageFields, Timestamp } from './fields.ts';
import { Todo } from './todo.ts';
import { selectFieldProperty } from './todo-fields.ts';

export const EVENT_TYPES = [
  'todo.created',
  'todo.updated',
  'todo.completed',
  'todo.deleted',
  'todo.archived',
  'todo.restored',
  'todo.reminder',
] as const;
export type EventType = (typeof EVENT_TYPES)[number];

function toNullishEntries<Entries extends Record<string, v.GenericSchema>>(
  entries: Entries,
): { [Name in keyof Entries]: v.NullishSchema<Entries[Name], undefined> };
function toNullishEntries(entries: Record<string, v.GenericSchema>): object {
  return Object.fromEntries(Object.entries(entries).map(([name, schema]) => [name, v.nullish(schema)]));
}

const Previous = v.object(toNullishEntries(selectFieldProperty('output')));

export const TodoEventData = v.object({
  todo: Todo,
  previous: v.optional(
    v.pipe(Previous, v.description('The old value of each field that changed; null where it had none.')),
  ),
  client: v.optional(
    v.pipe(
      v.string(),
      v.description(
        'Who made the change, where known: "sign-in", the id of an API key, or "on-NAME" for a handler of events.',
      ),
    ),
  ),
});
export type TodoEventData = v.InferOutput<typeof TodoEventData>;

/** The name under which `/schemas/{name}` serves `TodoEventData`. */
export const EVENT_DATA_SCHEMA = 'todo-event-v1';

/** A CloudEvents 1.0 event. `userid`, `listid`, `sequence` and `requestid` are extension attributes. */
export const TodoEvent = v.object({
  specversion: v.literal('1.0'),
  id: v.string(),
  source: v.string(),
  type: v.picklist(EVENT_TYPES),
  subject: v.string(),
  time: Timestamp,
  datacontenttype: v.literal('application/json'),
  dataschema: v.string(),
  userid: v.pipe(v.string(), v.description('In a shared list, who acted; its owner for reminders and archiving.')),
  listid: v.optional(v.pipe(v.string(), v.description('Absent in the personal list.'))),
  sequence: v.pipe(v.string(), v.description("Sorts one todo's events, as text, in the order in which they happened.")),
  requestid: v.optional(v.pipe(v.string(), v.description('The request that caused the event, where known.'))),
  data: TodoEventData,
});
export type TodoEvent = v.InferOutput<typeof TodoEvent>;

/** `todo.assigned` is in no history and on no topic. It goes to those of the assignee's subscriptions that name it. */
export const DELIVERED_TYPES = [...EVENT_TYPES, 'todo.assigned'] as const;
export type DeliveredType = (typeof DELIVERED_TYPES)[number];

export const DeliveredEvent = v.object({ ...TodoEvent.entries, type: v.picklist(DELIVERED_TYPES) });
export type DeliveredEvent = v.InferOutput<typeof DeliveredEvent>;

export const HistoryQuery = v.object({ todo: v.optional(Id), ...pageFields });
