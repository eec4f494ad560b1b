import type { Delivery } from '@todo-stack/shared-types';

/** The result of one delivery attempt. `error` and `response` are shown to the subscription's owner. */
export type DeliveryOutcome = DeliveryResult & { response?: Delivery['lastResponse'] };

type DeliveryResult =
  | { result: 'sent' }
  /** The receiver is available, but rejected this message. The delivery is retried. */
  | { result: 'refused'; error: string }
  /** The receiver is down, slow or overloaded. The delivery is retried, and the concurrency limit is reduced. */
  | { result: 'struggling'; error: string; retryAfterMs?: number }
  /** A permanent failure. The delivery is not retried. */
  | { result: 'dropped'; error: string }
  /** The receiver has ended the subscription. */
  | { result: 'gone'; error: string };
