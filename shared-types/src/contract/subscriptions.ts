import * as v from 'valibot';
import { DELIVERED_TYPES } from './events.ts';
import { Count, clearable, oneOf, REQUIRED, RequiredString, Timestamp, text } from './fields.ts';

export const CHANNELS = ['webhook', 'email', 'sms', 'push'] as const;
export type Channel = (typeof CHANNELS)[number];

export const MAX_SUBSCRIPTIONS = 10;

const EventTypes = v.pipe(
  v.array(oneOf(DELIVERED_TYPES), 'must be a list of event types'),
  v.minLength(1, 'must name at least one event type'),
);

export const SubscriptionInput = v.object(
  {
    channel: oneOf(CHANNELS),
    address: v.pipe(
      text(2000, RequiredString),
      v.description('An https URL, an e-mail address, an E.164 phone number or a push endpoint.'),
    ),
    keys: v.optional(
      v.pipe(
        v.object({ p256dh: text(200), auth: text(200) }, 'must hold p256dh and auth'),
        v.description("For push, as the browser's PushSubscription gives them."),
      ),
    ),
    events: clearable(
      v.pipe(
        EventTypes,
        v.description('By default every type but todo.assigned for a webhook, and todo.reminder for the others.'),
      ),
    ),
  },
  REQUIRED,
);
export type SubscriptionInput = v.InferOutput<typeof SubscriptionInput>;

export const SubscriptionPatch = v.object({
  events: v.optional(EventTypes),
  address: v.optional(
    v.pipe(text(2000, RequiredString), v.description("A webhook's new URL. It reactivates a disabled subscription.")),
  ),
});

export const AvailableChannels = v.object({ channels: v.array(v.picklist(CHANNELS)) });

export const Subscription = v.object({
  id: v.string(),
  channel: v.picklist(CHANNELS),
  address: v.string(),
  events: v.array(v.picklist(DELIVERED_TYPES)),
  status: v.pipe(
    v.picklist(['pending', 'active', 'disabled']),
    v.description('pending until its code is confirmed; disabled once its receiver has answered 410.'),
  ),
  createdAt: Timestamp,
});
export type Subscription = v.InferOutput<typeof Subscription>;

export const NewSubscription = v.object({
  ...Subscription.entries,
  secret: v.optional(v.pipe(v.string(), v.description("A webhook's signing secret. Shown this once."))),
});
export type NewSubscription = v.InferOutput<typeof NewSubscription>;

export const PushKey = v.object({ publicKey: v.pipe(v.string(), v.description('In base64url.')) });

export const Confirmation = v.object({ code: text(20, RequiredString) }, REQUIRED);

export const Delivery = v.object({
  id: v.string(),
  eventId: v.string(),
  eventType: v.picklist([...DELIVERED_TYPES, 'confirmation']),
  status: v.picklist(['pending', 'sent', 'failed']),
  attempts: Count,
  createdAt: Timestamp,
  lastError: v.optional(v.string()),
  lastResponse: v.optional(
    v.pipe(
      v.object({ status: v.number(), body: v.string() }),
      v.description("The receiver's answer to the last attempt, if that failed. `body` is its first 500 characters."),
    ),
  ),
  nextAttemptAt: v.optional(Timestamp),
});
export type Delivery = v.InferOutput<typeof Delivery>;
