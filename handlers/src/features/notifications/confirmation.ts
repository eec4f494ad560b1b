import { randomInt } from 'node:crypto';
import { DAY_MS } from '@todo-stack/shared-types';
import { invalid } from '../../platform/api-error.ts';
import { computeSha256, matchesHash } from '../../platform/hash.ts';
import type { SubscriptionItem } from '../../platform/items/notifications.ts';
import { buildSlotIdCondition } from '../../platform/table/slots.ts';
import type { Table } from '../../platform/table/table.ts';

const MAX_GUESSES = 5;

/** Generates a confirmation code, and the attributes that the subscription stores to verify it. */
export function createConfirmation(): { code: string; attributes: Pick<SubscriptionItem, 'codeHash' | 'guesses'> } {
  const code = String(randomInt(1e6)).padStart(6, '0');
  return { code, attributes: { codeHash: computeSha256(code), guesses: 0 } };
}

export async function verifyConfirmationCode(
  table: Table,
  subscription: SubscriptionItem,
  code: string,
): Promise<SubscriptionItem | undefined> {
  const when = buildSlotIdCondition(subscription.id);
  // `guesses` is incremented before the comparison, so that concurrent requests cannot exceed `MAX_GUESSES`.
  const counted = await table.update(subscription, { add: { guesses: 1 }, when });
  if (!counted) return undefined;
  const { guesses = 0, codeHash } = counted;
  if (guesses > MAX_GUESSES || Date.now() > Date.parse(subscription.createdAt) + DAY_MS) {
    throw invalid({ code: 'has expired or was tried too often; delete the subscription and create it again' });
  }
  if (!codeHash || !matchesHash(code.trim(), codeHash)) throw invalid({ code: 'is not the code that was sent' });
  return table.update(subscription, { set: { status: 'active' }, when });
}
