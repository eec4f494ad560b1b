import type { Delivery, Subscription } from '@todo-stack/shared-types';
import type { Item } from '../table/items.ts';
import { type ItemKey, type ItemRange, type ListPartition, partitions } from '../table/keys.ts';
import type { Job } from './job.ts';

/** One destination's adaptive concurrency limit and circuit breaker. */
export interface CircuitBreakerState {
  /** The maximum number of concurrent attempts. */
  limit: number;
  /** Consecutive rounds in which the receiver was overloaded or failing, and no delivery succeeded. */
  failures: number;
  /** Nothing is sent before this time. The first round after it is a single probe. */
  pausedUntil: number;
}

export interface SubscriptionItem extends Job, Subscription {
  type: 'subscription';
  /** A webhook's signing secret. Signing needs the plaintext, so it cannot be hashed. */
  secret?: string;
  /** A browser's keys, for push. */
  keys?: { p256dh: string; auth: string };
  /** For e-mail and SMS: the hash of the confirmation code, and the number of attempts to enter it. */
  codeHash?: string;
  guesses?: number;
  flow?: CircuitBreakerState;
}

export function getSubscriptionRange(userId: string): ItemRange<SubscriptionItem> {
  return { type: 'subscription', pk: partitions.personal(userId).pk, prefix: 'SUB#' };
}

export interface DeliveryItem extends Item, Delivery {
  type: 'delivery';
  /** The event as JSON, or a confirmation code. */
  payload: string;
  /** When the delivery last became pending: at creation, or on a manual retry. */
  pendingSince: string;
  /** The shared list that the event is from. */
  listId?: string;
}

export function getAllDeliveriesRange(userId: string): ItemRange<DeliveryItem> {
  return { type: 'delivery', pk: partitions.personal(userId).pk, prefix: 'DELIVERY#' };
}

export function getDeliveryRange({ pk, id }: SubscriptionItem): ItemRange<DeliveryItem> {
  return { type: 'delivery', pk, prefix: `DELIVERY#${id}#` };
}

/** A pending delivery's entry in its subscription's outbox. */
export interface OutboxItem extends Item {
  type: 'outbox';
  deliveryId: string;
  dueAt: string;
}

export function getOutboxRange({ pk, id }: SubscriptionItem): ItemRange<OutboxItem> {
  return { type: 'outbox', pk, prefix: `OUTBOX#${id}#` };
}

/** An event of a shared list that has not yet been fanned out into deliveries. */
export interface PendingEventItem extends Item {
  type: 'notice';
  /** As JSON. */
  event: string;
}

export function getPendingEventRange({ pk }: ListPartition): ItemRange<PendingEventItem> {
  return { type: 'notice', pk, prefix: 'NOTICE#' };
}

/** The job that fans out a list's pending events. */
export interface FanOutItem extends Job {
  type: 'fan-out';
}

export function getFanOutKey({ pk }: ListPartition): ItemKey<FanOutItem> {
  return { type: 'fan-out', pk, sk: 'FANOUT' };
}

/** The number of messages sent in one day by a user or to an address. */
export interface MessageCountItem extends Item {
  type: 'count';
  sent: number;
}

/** Outside the user's partition, so that deleting an account does not reset a cap. */
export function getMessageCountKey(subjectHash: string, day: string): ItemKey<MessageCountItem> {
  return { type: 'count', pk: `SENT#${subjectHash}`, sk: day };
}

/** The stack's private key for Web Push. */
export interface VapidItem extends Item {
  type: 'vapid';
  jwk: { kty: 'EC'; crv: 'P-256'; x: string; y: string; d: string };
}

export const VAPID_KEY: ItemKey<VapidItem> = { type: 'vapid', pk: 'STACK', sk: 'VAPID' };
