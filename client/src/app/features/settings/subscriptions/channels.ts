import type { Channel, Subscription } from '@todo-stack/shared-types';

/** The channels whose address the user types. The browser supplies the address for push. */
export type AddressChannel = Exclude<Channel, 'push'>;

interface ChannelLabels {
  name: string;
  address: string;
  example: string;
  inputMode: 'url' | 'email' | 'tel';
}

export const CHANNEL_LABELS: Record<AddressChannel, ChannelLabels> = {
  webhook: { name: 'Webhook', address: 'URL', example: 'https://example.com/hook', inputMode: 'url' },
  email: { name: 'E-mail', address: 'E-mail address', example: 'you@example.com', inputMode: 'email' },
  sms: { name: 'SMS', address: 'Phone number', example: '+12025550123', inputMode: 'tel' },
};

/** Returns the address, or a device label for push, whose endpoint URL is not human-readable. */
export function formatSubscriptionName(
  { id, channel, address }: Subscription,
  deviceSubscriptionId: string | undefined,
): string {
  if (channel !== 'push') return address;
  return id === deviceSubscriptionId ? 'This device' : 'Another device';
}
