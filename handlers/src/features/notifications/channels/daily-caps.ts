import { computeSha256 } from '../../../platform/hash.ts';
import {
  type DeliveryItem,
  getMessageCountKey,
  type MessageCountItem,
  type SubscriptionItem,
} from '../../../platform/items/notifications.ts';
import { attributeNotExists, compareAttribute, EXISTS, or } from '../../../platform/table/conditions.ts';
import { type ItemKey, parseUserId } from '../../../platform/table/keys.ts';
import type { Table } from '../../../platform/table/table.ts';
import { computeTtl, toIsoString } from '../../../platform/time.ts';

/** Confirmation codes go to unverified addresses, so they have low caps, separate from `dailyCap`. */
const CODES_PER_ADDRESS = 3;
const CODES_PER_USER = 5;

/**
 * Counts a message against the daily caps of its user and its address. Returns the keys of the incremented counters, or
 * undefined if a cap is reached.
 */
export async function countMessage(
  table: Table,
  subscription: SubscriptionItem,
  delivery: DeliveryItem,
  dailyCap: number,
): Promise<ItemKey<MessageCountItem>[] | undefined> {
  const isCode = delivery.eventType === 'confirmation';
  // A +tag reaches the same mailbox.
  const address = subscription.address.toLowerCase().replace(/\+[^@]*@/, '@');
  const caps = [
    [parseUserId(subscription), isCode ? CODES_PER_USER : dailyCap],
    [address, isCode ? CODES_PER_ADDRESS : dailyCap],
  ] as const;
  const counterKeys: ItemKey<MessageCountItem>[] = [];
  for (const [subject, cap] of caps) {
    const key = getMessageCountKey(
      computeSha256(`${subscription.channel} ${isCode} ${subject}`),
      toIsoString(Date.now()).slice(0, 10),
    );
    const counted = await table.update(key, {
      set: { ttl: computeTtl(2) },
      add: { sent: 1 },
      when: or(attributeNotExists('sent'), compareAttribute('sent', '<', cap)),
    });
    if (!counted) return undefined;
    counterKeys.push(key);
  }
  return counterKeys;
}

/** Decrements the counters of a message that is known not to have been sent. */
export async function revertMessageCount(
  table: Table,
  counterKeys: readonly ItemKey<MessageCountItem>[],
): Promise<void> {
  for (const key of counterKeys) await table.update(key, { add: { sent: -1 }, when: EXISTS });
}
