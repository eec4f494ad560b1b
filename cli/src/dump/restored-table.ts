import { GetItemCommand } from '@aws-sdk/client-dynamodb';
import { TABLE } from '@todo-stack/shared-types';
import type { Stack } from './clients.ts';
import { getSortKey, type Item } from './format.ts';

/**
 * Applies to the `items` of a table that was restored to a point in time the revocations that the live table has had
 * since. An account that was deleted is scheduled for its purge, which also hands its shared lists on.
 */
export async function applyRevocations({ dynamo, outputs }: Stack, items: readonly Item[]): Promise<Item[]> {
  const result: Item[] = [];
  for (const item of items) {
    const sortKey = getSortKey(item);
    if (sortKey !== TABLE.profileKey && !sortKey.startsWith(TABLE.apiKeyPrefix)) {
      result.push(item);
      continue;
    }
    const Key = { [TABLE.partitionKey]: { S: item[TABLE.partitionKey]?.S ?? '' }, [TABLE.sortKey]: { S: sortKey } };
    const { Item: live } = await dynamo.send(
      new GetItemCommand({ TableName: outputs.storage.tables.table, Key, ConsistentRead: true }),
    );
    if (sortKey === TABLE.profileKey) result.push(updateProfile(item, live));
    else if (live?.id?.S === item.id?.S) result.push(item);
  }
  return result;
}

function updateProfile(restored: Item, live: Item | undefined): Item {
  if (!live) return restored;
  const profile = { ...restored, ...(live.disabled?.BOOL && { disabled: live.disabled }) };
  if (!live.deleting?.BOOL && live.purgedAt?.S === restored.purgedAt?.S) return profile;
  return {
    ...profile,
    deleting: { BOOL: true },
    [TABLE.index.partitionKey]: { S: `${TABLE.duePrefix}0` },
    [TABLE.index.sortKey]: { S: new Date().toISOString() },
  };
}
