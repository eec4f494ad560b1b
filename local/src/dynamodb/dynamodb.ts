import * as v from 'valibot';
import type { Iam } from '../iam/iam.ts';
import { AwsError } from '../lib/aws-error.ts';
import type { HttpResponse } from '../lib/http.ts';
import type { Deployment } from '../program/deployment.ts';
import { ACCOUNT } from '../program/provider.ts';
import { type AwsCall, buildAwsJsonResponse, createUnsupportedError, parseCallInput } from '../protocol/call.ts';
import { type Engine, type EngineResponse, Item } from './engine.ts';
import type { Journal } from './journal.ts';
import { ensureTable, extractPrimaryKey, type TableSpec } from './tables.ts';
import { getItemExpiry, type TtlIndex } from './ttl-index.ts';

const READ_OPERATIONS = ['GetItem', 'Query', 'Scan', 'BatchGetItem', 'DescribeTable'];
const WRITE_OPERATIONS = ['PutItem', 'UpdateItem', 'DeleteItem'];

const OperationInput = v.object({
  TableName: v.optional(v.string()),
  IndexName: v.optional(v.string()),
  RequestItems: v.optional(v.record(v.string(), v.unknown())),
  Key: v.optional(Item),
  Item: v.optional(Item),
  ReturnValues: v.optional(v.string()),
});
type OperationInput = v.InferOutput<typeof OperationInput>;

const WriteRequests = v.array(
  v.object({ PutRequest: v.optional(v.object({ Item })), DeleteRequest: v.optional(v.object({ Key: Item })) }),
);

/** Adds IAM, streams and TTL to an engine that has none of them. */
export class DynamoDb {
  readonly #engine: Engine;
  readonly #journal: Journal;
  readonly #ttlIndex: TtlIndex;
  readonly #iam: Iam;
  readonly #locks = new Map<string, Promise<unknown>>();
  #tables = new Map<string, TableSpec>();
  #region = '';

  constructor(engine: Engine, journal: Journal, ttlIndex: TtlIndex, iam: Iam) {
    this.#engine = engine;
    this.#journal = journal;
    this.#ttlIndex = ttlIndex;
    this.#iam = iam;
  }

  async apply(deployment: Deployment): Promise<void> {
    const tables = deployment.getSpecs('dynamodb/table');
    await Promise.all(tables.map((table) => ensureTable(this.#engine, table)));
    this.#tables = new Map(tables.map((table) => [table.name, table]));
    this.#region = deployment.region;
  }

  readonly serve = async (call: AwsCall): Promise<HttpResponse> => {
    const { operation } = call;
    if (![...READ_OPERATIONS, ...WRITE_OPERATIONS, 'BatchWriteItem'].includes(operation))
      throw createUnsupportedError(`dynamodb:${operation}`);
    const input = parseCallInput(call, OperationInput);
    for (const name of input.RequestItems ? Object.keys(input.RequestItems) : [input.TableName]) {
      const index = input.IndexName ? `/index/${input.IndexName}` : '';
      this.#iam.assertAccess(
        call.principal,
        `dynamodb:${operation}`,
        `arn:aws:dynamodb:${this.#region}:${ACCOUNT}:table/${name}${index}`,
      );
    }
    const forwardCall = (): Promise<EngineResponse> => this.#engine.forward(operation, call.body);
    const { status, body } = await (READ_OPERATIONS.includes(operation)
      ? forwardCall()
      : this.#executeWrite(operation, input, forwardCall));
    return { ...buildAwsJsonResponse({}, status), body };
  };

  /** Deletes the items whose TTL has passed. */
  deleteExpiredItems(): Promise<void> {
    return this.#ttlIndex.sweep(async (TableName, Key) => {
      const table = this.#tables.get(TableName);
      if (!table) return;
      await this.#withItemLocks([[table, Key]], async () => {
        const before = await this.#engine.get(TableName, Key);
        if (!(Number(getItemExpiry(table, before)) <= Date.now() / 1000)) return;
        const intent = { table: TableName, streamArn: table.streamArn, key: Key, before, expired: true };
        if (table.streamArn) await this.#journal.recordIntent(intent);
        await this.#engine.call('DeleteItem', { TableName, Key });
        if (table.streamArn) await this.#journal.resolveIntent(intent, undefined);
      });
    });
  }

  #executeWrite(
    operation: string,
    input: OperationInput,
    forwardCall: () => Promise<EngineResponse>,
  ): Promise<EngineResponse> {
    const items = this.#getWrittenKeys(input);
    return this.#withItemLocks(items, async () => {
      const changes = await Promise.all(
        items.map(async ([table, key]) => {
          const intent = {
            table: table.name,
            streamArn: table.streamArn,
            key,
            before: await this.#engine.get(table.name, key),
          };
          if (table.streamArn) await this.#journal.recordIntent(intent);
          return { table, intent };
        }),
      );
      const response = await forwardCall();
      for (const { table, intent } of changes) {
        const newImage =
          response.status === 200
            ? await this.#getNewImage(operation, input, response, table, intent.key)
            : intent.before;
        const expiry = getItemExpiry(table, newImage);
        if (expiry !== undefined && expiry !== getItemExpiry(table, intent.before))
          await this.#ttlIndex.add(table.name, intent.key, expiry);
        if (table.streamArn) await this.#journal.resolveIntent(intent, newImage);
      }
      return response;
    });
  }

  /** Returns the item after a successful write. Reads it from the engine only if the call does not contain it. */
  async #getNewImage(
    operation: string,
    input: OperationInput,
    response: EngineResponse,
    table: TableSpec,
    key: Item,
  ): Promise<Item | undefined> {
    if (operation === 'DeleteItem') return undefined;
    if (operation === 'PutItem') return input.Item;
    if (input.ReturnValues === 'ALL_NEW') return v.parse(Item, JSON.parse(response.body.toString()).Attributes);
    return this.#engine.get(table.name, key);
  }

  #getWrittenKeys({ TableName = '', RequestItems, Key, Item }: OperationInput): [TableSpec, Item][] {
    const entries = RequestItems ?? { [TableName]: [Key ? { DeleteRequest: { Key } } : { PutRequest: { Item } }] };
    return Object.entries(entries).flatMap(([name, requests]) => {
      const table = this.#tables.get(name);
      if (!table) throw new AwsError('ResourceNotFoundException', 'Requested resource not found');
      const parsed = v.safeParse(WriteRequests, requests);
      if (!parsed.success) throw new AwsError('ValidationException', 'A write names no item');
      return parsed.output.map(({ PutRequest, DeleteRequest }): [TableSpec, Item] => [
        table,
        extractPrimaryKey(table, PutRequest?.Item ?? DeleteRequest?.Key ?? {}),
      ]);
    });
  }

  /** Runs `action` after all earlier actions on any of `items` have settled. */
  async #withItemLocks<T>(items: [TableSpec, Item][], action: () => Promise<T>): Promise<T> {
    const lockKeys = items.map(([table, key]) => table.name + JSON.stringify(key));
    const result = Promise.allSettled(lockKeys.map((name) => this.#locks.get(name))).then(action);
    for (const name of lockKeys) this.#locks.set(name, result);
    try {
      return await result;
    } finally {
      for (const name of lockKeys) if (this.#locks.get(name) === result) this.#locks.delete(name);
    }
  }
}
