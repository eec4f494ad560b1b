import { randomUUID } from 'node:crypto';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  S3Client,
} from '@aws-sdk/client-s3';
import { buildSdkConfig, callSdk } from '../../platform/aws/sdk.ts';

// The bucket holds each failed batch as one object. Its key holds the retry state, so that one listing finds what is
// due, and no table is needed while the table may be what is failing:
//
//   aws/lambda/<mapping>/...                          Written by Lambda, and not yet replayed
//   replay/<source>/<dueAt>-<attemptCount>-<random>   Written here

const KEY_PATTERN = /^(?:aws\/lambda|replay)\/(?<source>[^/]+)\/(?:(?<dueAt>\d+)-(?<attemptCount>\d+)-)?/;

/** Every key is written with one content only, so each of these calls may be repeated. */
const RETRY_POLICY = { repeatable: true, attemptMs: 8000 };

export interface RetryState {
  /** The event source mapping's UUID, or the dead-letter queue's name. */
  source: string;
  /** When the next replay is due, in milliseconds since the epoch. */
  dueAt: number;
  attemptCount: number;
}

export interface StoredBatch extends RetryState {
  key: string;
}

export class FailedBatchStore {
  readonly #s3 = new S3Client(buildSdkConfig());
  readonly #bucket: string;

  constructor(bucket: string) {
    this.#bucket = bucket;
  }

  async listAll(): Promise<StoredBatch[]> {
    const batches: StoredBatch[] = [];
    let ContinuationToken: string | undefined;
    do {
      const command = new ListObjectsV2Command({ Bucket: this.#bucket, ContinuationToken });
      const page = await callSdk(RETRY_POLICY, (options) => this.#s3.send(command, options));
      for (const { Key: key = '' } of page.Contents ?? []) {
        const { source, dueAt = 0, attemptCount = 0 } = KEY_PATTERN.exec(key)?.groups ?? {};
        if (source) batches.push({ key, source, dueAt: Number(dueAt), attemptCount: Number(attemptCount) });
      }
      ContinuationToken = page.NextContinuationToken;
    } while (ContinuationToken);
    return batches;
  }

  /** Returns undefined if a concurrent invocation has moved or deleted the object. */
  async read(key: string): Promise<string | undefined> {
    try {
      return await callSdk(RETRY_POLICY, async (options) => {
        const { Body } = await this.#s3.send(new GetObjectCommand({ Bucket: this.#bucket, Key: key }), options);
        return Body?.transformToString();
      });
    } catch (error) {
      if (error instanceof Error && error.name === 'NoSuchKey') return undefined;
      throw error;
    }
  }

  /** Returns the new object's key. */
  async add({ source, dueAt, attemptCount }: RetryState, body: string): Promise<string> {
    const Key = `replay/${source}/${Math.round(dueAt)}-${attemptCount}-${randomUUID()}`;
    const command = new PutObjectCommand({ Bucket: this.#bucket, Key, Body: body });
    await callSdk(RETRY_POLICY, (options) => this.#s3.send(command, options));
    return Key;
  }

  async delete(key: string): Promise<void> {
    const command = new DeleteObjectCommand({ Bucket: this.#bucket, Key: key });
    await callSdk(RETRY_POLICY, (options) => this.#s3.send(command, options));
  }
}
