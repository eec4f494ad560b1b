import { ECDH } from 'node:crypto';
import { EMAIL_PATTERN, type SubscriptionInput } from '@todo-stack/shared-types';
import { validateWebhookUrl } from './webhook-address.ts';

const PHONE_PATTERN = /^\+[1-9]\d{6,14}$/;

export function validateAddress(
  { channel, address }: SubscriptionInput,
  allowHosts: readonly string[],
): string | undefined {
  switch (channel) {
    case 'webhook':
    case 'push':
      return validateWebhookUrl(address, allowHosts);
    case 'email':
      return EMAIL_PATTERN.test(address) ? undefined : 'must be an e-mail address';
    case 'sms':
      return PHONE_PATTERN.test(address) ? undefined : 'must be a phone number like +41791234567';
  }
}

/** Returns `keys` in base64url, or undefined unless `p256dh` is a P-256 point and `auth` has 16 bytes. */
export function parsePushKeys({ keys }: SubscriptionInput): SubscriptionInput['keys'] {
  const [point, secret] = [Buffer.from(keys?.p256dh ?? '', 'base64url'), Buffer.from(keys?.auth ?? '', 'base64url')];
  if (point.length !== 65 || point[0] !== 4 || secret.length !== 16) return undefined;
  try {
    ECDH.convertKey(point, 'prime256v1');
  } catch {
    return undefined;
  }
  return { p256dh: point.toString('base64url'), auth: secret.toString('base64url') };
}
