import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { AwsError } from '../lib/aws-error.ts';
import { getPrefixRange, type Store } from '../lib/store.ts';
import type { Spec } from '../program/deployment.ts';

export type Attributes = Record<string, { DataType: string; StringValue?: string }>;

export interface Message {
  id: string;
  body: string;
  attributes: Attributes;
  sentAt: number;
  visibleAt: number;
  receives: number;
}

export interface QueueDepth {
  visible: number;
  inFlight: number;
  delayed: number;
}

const ALLOWED_CHARACTERS = /^[\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]+$/u;

/** A standard queue, persisted on disk. After a restart, messages that were in flight are immediately visible. */
export class Queue extends EventEmitter<{ sent: [] }> {
  spec: Spec<'sqs/queue'>;
  deadLetters: Queue | undefined;
  readonly #store: Store;
  readonly #prefix: string;
  readonly #messages = new Map<string, Message>();

  private constructor(store: Store, spec: Spec<'sqs/queue'>) {
    super();
    this.spec = spec;
    this.#store = store;
    this.#prefix = `message/${spec.name}/`;
  }

  static async open(store: Store, spec: Spec<'sqs/queue'>): Promise<Queue> {
    const queue = new Queue(store, spec);
    const messages = (await store.values(getPrefixRange(queue.#prefix)).all()).map((text): Message => JSON.parse(text));
    for (const message of messages.sort((a, b) => a.sentAt - b.sentAt)) queue.#messages.set(message.id, message);
    return queue;
  }

  async send(body: string, attributes: Attributes = {}, delaySeconds = 0): Promise<string> {
    if (!ALLOWED_CHARACTERS.test(body))
      throw new AwsError('InvalidMessageContents', 'The message has invalid characters');
    if (Buffer.byteLength(body) > this.spec.maxMessageSize)
      throw new AwsError('InvalidParameterValue', 'The message is too long');
    if (!(delaySeconds >= 0 && delaySeconds <= 900))
      throw new AwsError('InvalidParameterValue', 'DelaySeconds must be 0 to 900');
    const sentAt = Date.now();
    const message = {
      id: randomUUID(),
      body,
      attributes,
      sentAt,
      visibleAt: sentAt + delaySeconds * 1000,
      receives: 0,
    };
    await this.#add(message);
    return message.id;
  }

  /**
   * Returns up to `limit` visible messages and hides them for `visibilitySeconds`. A message that has reached
   * `maxReceiveCount` moves to the dead-letter queue instead.
   */
  async receive(limit: number, visibilitySeconds: number = this.spec.visibilityTimeoutSeconds): Promise<Message[]> {
    const now = Date.now();
    const received: Message[] = [];
    const removals: Promise<void>[] = [];
    for (const message of this.#messages.values()) {
      if (received.length === limit) break;
      if (message.visibleAt > now) continue;
      message.visibleAt = now + visibilitySeconds * 1000;
      if (message.sentAt + this.spec.messageRetentionSeconds * 1000 < now) removals.push(this.delete(message.id));
      else if (this.deadLetters && message.receives >= (this.spec.redrivePolicy?.maxReceiveCount ?? 0)) {
        removals.push(
          this.deadLetters.#add({ ...message, visibleAt: now, receives: 0 }).then(() => this.delete(message.id)),
        );
      } else received.push(Object.assign(message, { receives: message.receives + 1 }));
    }
    await Promise.all(removals);
    return received;
  }

  async delete(id: string): Promise<void> {
    await this.#store.del(this.#prefix + id);
    this.#messages.delete(id);
  }

  messages(): IteratorObject<Message> {
    return this.#messages.values();
  }

  getDepth(): QueueDepth {
    const now = Date.now();
    const depth = { visible: 0, inFlight: 0, delayed: 0 };
    for (const { visibleAt, receives } of this.#messages.values()) {
      depth[visibleAt <= now ? 'visible' : receives > 0 ? 'inFlight' : 'delayed']++;
    }
    return depth;
  }

  async #add(message: Message): Promise<void> {
    await this.#store.put(this.#prefix + message.id, JSON.stringify(message));
    this.#messages.set(message.id, message);
    this.emit('sent');
  }
}
