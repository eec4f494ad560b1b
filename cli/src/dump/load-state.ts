import { GetItemCommand, PutItemCommand, paginateScan } from '@aws-sdk/client-dynamodb';
import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import { TABLE } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { UserError } from '../../../local/src/lib/errors.ts';
import type { Stack } from './clients.ts';

/** A load's checkpoint is an item in the table that it fills, so that any machine can resume it. */
export const LOAD_STATE_KEY = { [TABLE.partitionKey]: 'STACK', [TABLE.sortKey]: 'LOAD' };

const LoadState = v.object({
  dumpId: v.string(),
  loadedAt: v.number(),
  /** The steps that are done. */
  stepCount: v.number(),
  isDone: v.boolean(),
});
export type LoadState = v.InferOutput<typeof LoadState>;

/** Returns the checkpoint of an unfinished load of `dumpId`, or a new one. Throws a `UserError` if the stack is not empty. */
export async function openLoadState(stack: Stack, dumpId: string): Promise<LoadState> {
  const { tables } = stack.outputs.storage;
  const { Item } = await stack.dynamo.send(
    new GetItemCommand({ TableName: tables.table, Key: marshall(LOAD_STATE_KEY), ConsistentRead: true }),
  );
  const state = Item && v.parse(LoadState, unmarshall(Item));
  if (state?.isDone === false) {
    if (state.dumpId !== dumpId)
      throw new UserError('The stack is not empty: the load of another dump has begun. Run that again.');
    console.error('Resuming the load.');
    return state;
  }
  if ((await hasUserData(stack, tables.table)) || (await hasUserData(stack, tables.archive)))
    throw new UserError('The stack is not empty: it has todos or shared lists. Load into a new stack.');
  return { dumpId, loadedAt: Date.now(), stepCount: 0, isDone: false };
}

export async function saveLoadState({ dynamo, outputs }: Stack, state: LoadState): Promise<void> {
  await dynamo.send(
    new PutItemCommand({
      TableName: outputs.storage.tables.table,
      Item: marshall({ ...LOAD_STATE_KEY, type: 'load', ...state }),
    }),
  );
}

/** A profile or a tombstone does not count, so that the operator can sign in and run the smoke test first. */
async function hasUserData({ dynamo: client }: Stack, TableName: string): Promise<boolean> {
  const input = {
    TableName,
    ConsistentRead: true,
    FilterExpression: '#type IN (:todo, :list, :archived)',
    ExpressionAttributeNames: { '#type': 'type' },
    ExpressionAttributeValues: marshall({ ':todo': 'todo', ':list': 'list', ':archived': 'archived' }),
  };
  for await (const { Count } of paginateScan({ client }, { ...input, Select: 'COUNT' })) if (Count) return true;
  return false;
}
