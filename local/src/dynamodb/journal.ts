import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { TTL_IDENTITY } from '@todo-stack/shared-types';
import { getPrefixRange, type Store } from '../lib/store.ts';
import type { Engine, Item } from './engine.ts';

export interface StreamRecord {
  eventID: string;
  eventName: 'INSERT' | 'MODIFY' | 'REMOVE';
  eventVersion: '1.1';
  eventSource: 'aws:dynamodb';
  awsRegion: string;
  eventSourceARN: string;
  userIdentity?: typeof TTL_IDENTITY;
  dynamodb: {
    ApproximateCreationDateTime: number;
    Keys: Item;
    OldImage?: Item;
    NewImage?: Item;
    SequenceNumber: string;
    SizeBytes: number;
    StreamViewType: 'NEW_AND_OLD_IMAGES';
  };
}

/** A write that is about to be made. */
export interface WriteIntent {
  table: string;
  streamArn: string;
  key: Item;
  before: Item | undefined;
  /** True for a deletion by TTL. */
  expired?: boolean;
}

const INTENT_PREFIX = 'intent/';
const RECORD_PREFIX = 'record/';
const CURSOR_PREFIX = 'cursor/';
const LAST_SEQUENCE_KEY = 'sequence';

/**
 * The tables' streams, on disk. The engine's write and the journal's are not atomic, so an intent is recorded first.
 * After a crash, comparing `intent.before` with the item shows whether the write happened.
 */
export class Journal {
  readonly #store: Store;
  #lastSequence: bigint;
  /** Serializes appends, so that a reader's cursor never passes a record that is still being written. */
  #appendChain: Promise<unknown> = Promise.resolve();

  private constructor(store: Store, lastSequence: bigint) {
    this.#store = store;
    this.#lastSequence = lastSequence;
  }

  static async open(store: Store, engine: Engine): Promise<Journal> {
    const journal = new Journal(store, BigInt((await store.get(LAST_SEQUENCE_KEY)) ?? 10n ** 20n));
    for (const text of await store.values(getPrefixRange(INTENT_PREFIX)).all()) {
      const intent: WriteIntent = JSON.parse(text);
      const newImage = await engine.get(intent.table, intent.key);
      // dynalite updates the index before the item. Rewriting the item restores an index entry that was removed.
      if (newImage) await engine.call('PutItem', { TableName: intent.table, Item: newImage });
      await journal.resolveIntent(intent, newImage);
    }
    return journal;
  }

  recordIntent(intent: WriteIntent): Promise<void> {
    return this.#store.put(buildIntentKey(intent), JSON.stringify(intent));
  }

  /** Replaces `intent` with a stream record. As on AWS, a write that changed nothing produces no record. */
  async resolveIntent(intent: WriteIntent, newImage: Item | undefined): Promise<void> {
    if (isDeepStrictEqual(intent.before, newImage)) return this.#store.del(buildIntentKey(intent));
    const sequence = String(++this.#lastSequence);
    const writeRecord = (): Promise<void> =>
      this.#store.batch([
        { type: 'del', key: buildIntentKey(intent) },
        {
          type: 'put',
          key: RECORD_PREFIX + sequence,
          value: JSON.stringify(buildStreamRecord(intent, newImage, sequence)),
        },
        { type: 'put', key: LAST_SEQUENCE_KEY, value: sequence },
      ]);
    this.#appendChain = this.#appendChain.then(writeRecord, writeRecord);
    await this.#appendChain;
  }

  /** Returns up to `limit` records after the checkpoint of `reader`, oldest first. */
  async getUnreadRecords(reader: string, limit: number): Promise<StreamRecord[]> {
    const gt = RECORD_PREFIX + ((await this.#store.get(CURSOR_PREFIX + reader)) ?? '');
    return (await this.#store.values({ gt, lt: getPrefixRange(RECORD_PREFIX).lt, limit }).all()).map((text) =>
      JSON.parse(text),
    );
  }

  checkpoint(reader: string, { dynamodb }: StreamRecord): Promise<void> {
    return this.#store.put(CURSOR_PREFIX + reader, dynamodb.SequenceNumber);
  }

  /** Deletes the records that all `readers` have checkpointed. */
  async trim(readers: readonly string[]): Promise<void> {
    const cursors = await this.#store.getMany(readers.map((reader) => CURSOR_PREFIX + reader));
    const [oldestCursor] = cursors.map((cursor) => cursor ?? '').sort();
    if (oldestCursor) await this.#store.clear({ gte: RECORD_PREFIX, lte: RECORD_PREFIX + oldestCursor });
  }
}

function buildIntentKey({ table, key }: WriteIntent): string {
  return `${INTENT_PREFIX}${table}/${JSON.stringify(key)}`;
}

function buildStreamRecord(
  { streamArn, key, before, expired }: WriteIntent,
  newImage: Item | undefined,
  sequence: string,
): StreamRecord {
  return {
    eventID: randomBytes(16).toString('hex'),
    eventName: newImage ? (before ? 'MODIFY' : 'INSERT') : 'REMOVE',
    eventVersion: '1.1',
    eventSource: 'aws:dynamodb',
    awsRegion: streamArn.split(':')[3] ?? '',
    eventSourceARN: streamArn,
    userIdentity: expired ? TTL_IDENTITY : undefined,
    dynamodb: {
      ApproximateCreationDateTime: Math.floor(Date.now() / 1000),
      Keys: key,
      OldImage: before,
      NewImage: newImage,
      SequenceNumber: sequence,
      SizeBytes: Buffer.byteLength(JSON.stringify([key, before, newImage])),
      StreamViewType: 'NEW_AND_OLD_IMAGES',
    },
  };
}
