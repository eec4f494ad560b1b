import { gunzipSync, gzipSync } from 'node:zlib';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  ListObjectsV2Command,
  PutObjectCommand,
  S3Client,
} from '@aws-sdk/client-s3';
import { ImportedTodo } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { buildSdkConfig, callSdk } from '../../platform/aws/sdk.ts';
import type { ListPartition } from '../../platform/table/keys.ts';

/** A key always holds the same rows, so every call is idempotent. */
const RETRY_POLICY = { repeatable: true, attemptMs: 8000 };

/** Stores the parsed rows of running imports in S3, since they exceed the size limit of a table item. */
export class RowStore {
  readonly #s3 = new S3Client(buildSdkConfig());
  readonly #bucket: string;

  constructor(bucket: string) {
    this.#bucket = bucket;
  }

  async put(partition: ListPartition, id: string, json: string): Promise<void> {
    const command = new PutObjectCommand({
      ...this.#getObjectLocation(partition, id),
      Body: gzipSync(json, { level: 1 }),
    });
    await callSdk(RETRY_POLICY, (options) => this.#s3.send(command, options));
  }

  async get(partition: ListPartition, id: string): Promise<ImportedTodo[]> {
    const bytes = await callSdk(RETRY_POLICY, async (options) => {
      const { Body } = await this.#s3.send(new GetObjectCommand(this.#getObjectLocation(partition, id)), options);
      return Body?.transformToByteArray();
    });
    return v.parse(v.array(ImportedTodo), JSON.parse(gunzipSync(bytes ?? '').toString()));
  }

  async delete(partition: ListPartition, id: string): Promise<void> {
    await callSdk(RETRY_POLICY, (options) =>
      this.#s3.send(new DeleteObjectCommand(this.#getObjectLocation(partition, id)), options),
    );
  }

  /** Lists the bucket, since a failed or interrupted import may have left rows without a job item. */
  async deleteAll(partition: ListPartition): Promise<void> {
    const { Bucket, Key: Prefix } = this.#getObjectLocation(partition, '');
    for (let hasMore = true; hasMore;) {
      const { Contents = [], IsTruncated = false } = await callSdk(RETRY_POLICY, (options) =>
        this.#s3.send(new ListObjectsV2Command({ Bucket, Prefix }), options),
      );
      for (const { Key = '' } of Contents) await this.delete(partition, Key.slice(Prefix.length));
      hasMore = IsTruncated;
    }
  }

  #getObjectLocation(partition: ListPartition, id: string): { Bucket: string; Key: string } {
    return { Bucket: this.#bucket, Key: `${partition.id}/${id}` };
  }
}
