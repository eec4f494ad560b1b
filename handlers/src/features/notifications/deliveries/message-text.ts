import { DeliveredEvent, type DeliveredType, parseIsoDateTime, TimeZone } from '@todo-stack/shared-types';
import * as v from 'valibot';
import type { DeliveryItem } from '../../../platform/items/notifications.ts';

const HEADINGS: Record<DeliveredType, string> = {
  'todo.created': 'New todo',
  'todo.updated': 'Changed',
  'todo.completed': 'Done',
  'todo.deleted': 'Deleted',
  'todo.archived': 'Archived',
  'todo.restored': 'Restored',
  'todo.reminder': 'Reminder',
  'todo.assigned': 'Assigned to you',
};

export function parseDeliveryEvent(delivery: DeliveryItem): DeliveredEvent | undefined {
  return delivery.eventType === 'confirmation' ? undefined : v.parse(DeliveredEvent, JSON.parse(delivery.payload));
}

/**
 * Formats `delivery` as plain text: `line` for an e-mail subject or an SMS, and `body`, whose dates are in the recipient's
 * `timeZone`. A confirmation contains no user-supplied text.
 */
export function formatDeliveryText(delivery: DeliveryItem, timeZone: string): { line: string; body: string } {
  const event = parseDeliveryEvent(delivery);
  if (!event) {
    const line = `Your todo-stack code is ${delivery.payload}`;
    return { line, body: `${line}.\n\nIf you did not ask for it, do nothing, and no todos will be sent here.` };
  }
  const { description, dueDate, notes, done } = event.data.todo;
  const hasNextOccurrence = event.type === 'todo.completed' && !done;
  const body = [
    description,
    dueDate && `${hasNextOccurrence ? 'Next due' : 'Due'}: ${formatDueDate(dueDate, timeZone)}`,
    notes,
    event.listid && 'This is from a shared list, so another member may have written it.',
    'To stop these messages, delete the subscription in your settings.',
  ];
  return {
    line: `${HEADINGS[event.type]}: ${toSingleLine(description, 100)}`,
    body: body.filter(Boolean).join('\n\n'),
  };
}

/** Like "Sunday 10 January 2027 at 10:00 (America/New_York)". A time without an offset is the same in every zone. */
function formatDueDate(dueDate: string, timeZone: string): string {
  const { wallClock, hasTime } = new TimeZone(timeZone).parse(dueDate);
  const formatPart = (options: Intl.DateTimeFormatOptions): string =>
    new Date(wallClock).toLocaleString('en-GB', { ...options, timeZone: 'UTC' });
  const day = `${formatPart({ weekday: 'long' })} ${formatPart({ dateStyle: 'long' })}`;
  const zoneSuffix = parseIsoDateTime(dueDate)?.instant === undefined ? '' : ` (${timeZone})`;
  return hasTime ? `${day} at ${formatPart({ timeStyle: 'short' })}${zoneSuffix}` : day;
}

export function toSingleLine(text: string, maxCharacters: number): string {
  const characters = [...text.replace(/[\p{Cc}\s]+/gu, ' ').trim()];
  return characters.length > maxCharacters
    ? `${characters.slice(0, maxCharacters - 3).join('')}...`
    : characters.join('');
}
