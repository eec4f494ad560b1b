import { encryptNotification } from '@block65/webcrypto-web-push';
import { DAY_MS, type DeliveredEvent } from '@todo-stack/shared-types';
import { SignJWT } from 'jose/jwt/sign';
import { BoundedMap } from '../../../platform/collections.ts';
import type { DeliverySender } from '../deliveries/courier.ts';
import { formatDeliveryText, parseDeliveryEvent, toSingleLine } from '../deliveries/message-text.ts';
import { postToAddress } from './post.ts';
import type { VapidKey } from './vapid.ts';

/** How long the push service keeps a message for an offline device. */
const MESSAGE_TTL_SECONDS = DAY_MS / 1000;
/**
 * Mozilla's service rejects more than about 2,700 bytes for Firefox on Android, though the standard allows 4,096. So
 * messages are not padded, and the body and title stay below that limit at four bytes a character.
 */
const MAX_BODY_CHARACTERS = 200;
/** Apple requires that a token is renewed at most once an hour. Each Lambda instance caches its own tokens. */
const TOKEN_REUSE_MS = 6 * 3_600_000;

/** Sends Web Push: RFC 8030, encrypted as in RFC 8291, and signed as in RFC 8292. */
export function createPushSender(
  getVapidKey: () => Promise<VapidKey>,
  apiUrl: string,
  allowHosts: readonly string[],
): DeliverySender {
  const tokenCache = new BoundedMap<string, { token: Promise<string>; createdAt: number }>(100);
  function getVapidToken(aud: string, { jwk }: VapidKey): Promise<string> {
    const cached = tokenCache.get(aud);
    if (cached && Date.now() - cached.createdAt < TOKEN_REUSE_MS) return cached.token;
    const token = new SignJWT({ aud, sub: `https://${new URL(apiUrl).host}` })
      .setProtectedHeader({ alg: 'ES256', typ: 'JWT' })
      .setExpirationTime('12h')
      .sign(jwk);
    tokenCache.set(aud, { token, createdAt: Date.now() });
    return token;
  }

  return async ({ address, keys }, delivery, recipient) => {
    const event = parseDeliveryEvent(delivery);
    if (!event || !keys) return { result: 'dropped', error: 'Only events can be pushed' };
    const { line } = formatDeliveryText(delivery, recipient.timeZone);
    const message = Buffer.from(JSON.stringify(buildPushMessage(event, line, recipient.id)));
    const key = await getVapidKey();
    const headers = {
      authorization: `vapid t=${await getVapidToken(new URL(address).origin, key)}, k=${key.publicKey}`,
      'content-encoding': 'aes128gcm',
      'content-type': 'application/octet-stream',
      ttl: String(MESSAGE_TTL_SECONDS),
      urgency: event.type === 'todo.reminder' ? 'high' : 'normal',
    };
    const body = await encryptNotification({ endpoint: address, expirationTime: null, keys }, message, { pad: false });
    // Microsoft's service, which Edge uses on Windows, throttles with 406.
    const outcome = await postToAddress(address, allowHosts, {
      headers,
      body,
      goneStatuses: [404, 410],
      throttleStatus: 406,
    });
    // A push service that rejects the message or its signature would also reject a retry.
    return outcome.result === 'refused' ? { ...outcome, result: 'dropped' } : outcome;
  };
}

/** `notification` holds the title and the options of `showNotification`. */
function buildPushMessage({ id, type, data: { todo } }: DeliveredEvent, title: string, recipientId: string): object {
  // A snooze is a field of the todo, so it holds for every member who gets the reminder.
  const isForEveryone = todo.listId !== undefined && todo.assignee !== recipientId;
  const reminderActions = [
    { action: 'complete', title: 'Complete' },
    { action: 'snooze', title: isForEveryone ? 'Snooze for everyone' : 'Snooze' },
  ];
  return {
    notification: {
      title,
      body: toSingleLine(todo.notes ?? '', MAX_BODY_CHARACTERS),
      icon: '/icons/icon-192.png',
      // With the same tag, a repeated delivery replaces its previous notification.
      tag: id,
      actions: type === 'todo.reminder' ? reminderActions : [],
      data: { type, todoId: todo.id, listId: todo.listId },
    },
  };
}
