import { randomUUID } from 'node:crypto';
import { isOutcomeUnknown } from '../aws/failures.ts';
import { withRetries } from '../aws/retry.ts';
import { batchDeleteItems, batchGetItems } from './batches.ts';
import type { Condition } from './conditions.ts';
import type { DynamoClient } from './dynamo.ts';
import { buildExpressions, buildUpdateExpression, type ItemChanges } from './expressions.ts';
import {
  type Attributes,
  asItemType,
  buildStoredItem,
  fromAttributes,
  ITEM_FORMAT_VERSION,
  type Item,
  type ItemFields,
  type StoredItem,
  toAttributes,
  toKeyAttributes,
} from './items.ts';
import type { ItemKey, ItemRange, Key, KeyRange } from './keys.ts';
import {
  buildIndexQuery,
  buildRangeQuery,
  type IndexOptions,
  paginateQuery,
  type Query,
  type RangeOptions,
} from './queries.ts';

export interface WriteOptions<T> {
  when?: Condition<T>;
  /**
   * Allows a retry after a lost response. The write must be safe to apply twice, whatever is written in between, and
   * the caller must tolerate a condition that fails because the first attempt succeeded.
   */
  repeatable?: boolean;
}

export type Update<T> = ItemChanges<T> & WriteOptions<T>;

/**
 * One DynamoDB table. Reads are strongly consistent, and a failed condition is a result, not an error. A key or a range
 * specifies an item type: a write stores it in `type`, and a read skips items of other types.
 *
 * A write takes effect at most once. It stores a random `writeId` on its item, which is read back if the response is
 * lost. If `writeId` matches, the write succeeded. Otherwise it may have failed, be in flight, or have been
 * overwritten, so the error is rethrown, and a request ends in 503.
 */
export class Table {
  readonly #name: string;
  readonly #dynamo: DynamoClient;
  readonly #deadline: number | undefined;

  constructor(name: string, dynamo: DynamoClient, deadline?: number) {
    this.#name = name;
    this.#dynamo = dynamo;
    this.#deadline = deadline;
  }

  /** Returns the table `name`, using the same client. */
  withName(name: string): Table {
    return new Table(name, this.#dynamo);
  }

  /** Returns the same table, with calls other than batch calls timing out at `deadline`. */
  withDeadline(deadline: number): Table {
    return new Table(this.#name, this.#dynamo, deadline);
  }

  async get<T extends Item>(key: ItemKey<T>): Promise<T | undefined> {
    return asItemType<T>(key.type, await this.find(key));
  }

  /** Returns false if the condition failed. */
  put<T extends Item>(
    key: ItemKey<T>,
    fields: ItemFields<NoInfer<T>>,
    options?: WriteOptions<NoInfer<T>>,
  ): Promise<boolean> {
    return this.replace(key, buildStoredItem(key, fields), options);
  }

  /** Like `put`, but `item` may have another type than the item that it replaces, to which `when` applies. */
  async replace<T extends Item>(
    key: ItemKey<T>,
    item: StoredItem,
    { when, repeatable = false }: WriteOptions<NoInfer<T>> = {},
  ): Promise<boolean> {
    const writeId = repeatable ? undefined : generateWriteId();
    const input = {
      TableName: this.#name,
      Item: toAttributes({ ...item, writeId }),
      ...buildExpressions((bind) => ({ ConditionExpression: when?.(bind) })),
    };
    const request = this.#call(repeatable, (timeoutMs) => this.#dynamo.putItem(input, timeoutMs)).then(() => true);
    return (await this.#resolveWrite(request, key, (stored) => hasWriteId(stored, writeId) || undefined)) ?? false;
  }

  /** Returns the updated item, or undefined if the condition failed. */
  async update<T extends Item>(
    key: ItemKey<T>,
    { when, repeatable = false, ...changes }: Update<NoInfer<T>>,
  ): Promise<T | undefined> {
    const writeId = repeatable ? undefined : generateWriteId();
    const set = { ...changes.set, type: key.type, ...(writeId && { writeId }) };
    const init = { ...changes.init, format: ITEM_FORMAT_VERSION };
    const input = {
      ...this.#buildKeyInput(key),
      ...buildExpressions((bind) => ({
        UpdateExpression: buildUpdateExpression({ set, init, add: changes.add }, bind),
        ConditionExpression: when?.(bind),
      })),
      ReturnValues: 'ALL_NEW',
    } as const;
    const request = this.#call(repeatable, (timeoutMs) => this.#dynamo.updateItem(input, timeoutMs));
    const updated = request.then(({ Attributes = {} }) => fromAttributes(Attributes));
    const item = await this.#resolveWrite(updated, key, (stored) => (hasWriteId(stored, writeId) ? stored : undefined));
    return asItemType<T>(key.type, item);
  }

  /** Returns false if the condition failed. */
  async delete<T extends Item>(
    key: ItemKey<T>,
    { when, repeatable = false }: WriteOptions<NoInfer<T>> = {},
  ): Promise<boolean> {
    const input = {
      ...this.#buildKeyInput(key),
      ...buildExpressions((bind) => ({ ConditionExpression: when?.(bind) })),
    };
    const request = this.#call(repeatable, (timeoutMs) => this.#dynamo.deleteItem(input, timeoutMs)).then(() => true);
    return (await this.#resolveWrite(request, key, (stored) => !stored || undefined)) ?? false;
  }

  /** Yields the items of `range`, one page for each DynamoDB call. */
  query<T extends Item>(range: ItemRange<T>, options: RangeOptions = {}): AsyncGenerator<T[]> {
    return this.#queryItems(range, buildRangeQuery(range, options));
  }

  /** Like `query`, with only the attributes `names`. DynamoDB bills whole items, but less is received and parsed. */
  queryProjection<T extends Item, Name extends keyof T & string>(
    range: ItemRange<T>,
    names: readonly Name[],
    options: RangeOptions = {},
  ): AsyncGenerator<Pick<T, Name>[]> {
    return this.#queryItems(range, buildRangeQuery(range, options, [...new Set(['pk', 'sk', 'type', ...names])]));
  }

  /** Yields the keys of `range`, regardless of item type. */
  queryKeys(range: KeyRange, options: RangeOptions = {}): AsyncGenerator<Key[]> {
    return this.#queryPages(buildRangeQuery(range, options));
  }

  /** The keys in one partition of the index, which is eventually consistent. */
  queryIndex(partition: string, options: IndexOptions = {}): AsyncGenerator<StoredItem[]> {
    return this.#queryPages(buildIndexQuery(partition, options));
  }

  /** Returns all items of `range`, which must be small. */
  async queryAll<T extends Item>(range: ItemRange<T>): Promise<T[]> {
    return (await Array.fromAsync(this.query(range))).flat();
  }

  /** Returns the items that exist, in the order of `keys`. */
  async getMany<T extends Item>(keys: readonly ItemKey<T>[]): Promise<T[]> {
    const stored = await this.findMany(keys);
    return keys.flatMap((key, index) => asItemType<T>(key.type, stored[index]) ?? []);
  }

  /** Returns the item for each of `keys`, regardless of type, with undefined for a missing item. */
  findMany(keys: readonly Key[]): Promise<(StoredItem | undefined)[]> {
    return batchGetItems(this.#dynamo, this.#name, keys);
  }

  /** A retry may delete twice, so use this only for items that cannot be written concurrently. */
  deleteMany(keys: readonly Key[]): Promise<void> {
    return batchDeleteItems(this.#dynamo, this.#name, keys);
  }

  /** Returns the item at `key`, regardless of type. */
  async find(key: Key): Promise<StoredItem | undefined> {
    const input = { ...this.#buildKeyInput(key), ConsistentRead: true };
    const { Item } = await this.#call(true, (timeoutMs) => this.#dynamo.getItem(input, timeoutMs));
    return Item && fromAttributes(Item);
  }

  /** Returns undefined if the condition failed. After a lost response, `recoverResult` gets the re-read item. */
  async #resolveWrite<Result>(
    request: Promise<Result>,
    key: Key,
    recoverResult: (stored: StoredItem | undefined) => Result | undefined,
  ): Promise<Result | undefined> {
    try {
      return await request;
    } catch (error) {
      if (error instanceof Error && error.name === 'ConditionalCheckFailedException') return undefined;
      const result = isOutcomeUnknown(error) ? await this.find(key).then(recoverResult, () => undefined) : undefined;
      if (result === undefined) throw error;
      return result;
    }
  }

  async *#queryItems<T extends Item>({ type }: ItemRange<T>, query: Query): AsyncGenerator<T[]> {
    for await (const page of this.#queryPages(query)) {
      const items = page.flatMap((item) => asItemType<T>(type, item) ?? []);
      // With a small limit, skipping a run of items of other types would take many calls.
      if (query.Limit && items.length < page.length / 2) query.Limit *= 2;
      yield items;
    }
  }

  #queryPages(query: Query): AsyncGenerator<StoredItem[]> {
    return paginateQuery(query, (input) =>
      this.#call(true, (timeoutMs) => this.#dynamo.query({ ...input, TableName: this.#name }, timeoutMs)),
    );
  }

  #call<Output>(repeatable: boolean, attempt: (timeoutMs: number) => Promise<Output>): Promise<Output> {
    return withRetries({ repeatable, deadline: this.#deadline }, attempt);
  }

  #buildKeyInput(key: Key): { TableName: string; Key: Attributes } {
    return { TableName: this.#name, Key: toKeyAttributes(key) };
  }
}

/** The 48 random bits at the end of a UUID are enough to tell one item's writes apart. */
function generateWriteId(): string {
  return randomUUID().slice(-12);
}

function hasWriteId(item: StoredItem | undefined, writeId: string | undefined): boolean {
  return writeId !== undefined && item?.writeId === writeId;
}
