import { type AddByText, COMMAND_LIMITS, getCommandTodoId } from '@todo-stack/shared-types';
import type { Caller } from '../../access/authorize-request.ts';
import { getTargetListRange, type TargetListItem } from '../../platform/items/accounts.ts';
import { getTodoKey } from '../../platform/items/todos.ts';
import { ABSENT } from '../../platform/table/conditions.ts';
import { asItemType } from '../../platform/table/items.ts';
import { buildItemKey, type ItemKey, partitions } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { computeTtl } from '../../platform/time.ts';
import { computeIdempotencyKey, hasIdempotencyKey, toStoredEntry } from '../todos/stored-entry.ts';

// An idempotency key is stored only on its todo, and "#name" may resolve to another list on a retry: a list can be
// renamed, joined or left. So a shared list that a line named is recorded in the user's partition before the todo is added.

export interface TargetList {
  listId: string | undefined;
}

function getTargetListKey(userId: string, { id }: AddByText): ItemKey<TargetListItem> {
  return buildItemKey(getTargetListRange(userId), computeIdempotencyKey(userId, id));
}

/** Returns, by command id, the list that each of `commands` went to when it was first sent. */
export async function findPreviousTargetLists(
  table: Table,
  { userId, partition }: Caller,
  commands: AddByText[],
): Promise<Map<string | null, TargetList>> {
  const candidates = commands.map((command) => {
    const defaultPartition = command.list ? partitions.list(command.list) : partition;
    return {
      command,
      defaultPartition,
      keys: [getTargetListKey(userId, command), getTodoKey(defaultPartition, getCommandTodoId(command))],
    };
  });
  const keys = new Map(candidates.flatMap(({ keys }) => keys).map((key) => [key.pk + key.sk, key]));
  const items = await table.findMany([...keys.values()]);
  const itemsByKey = new Map(keys.keys().map((name, index) => [name, items[index]]));
  return new Map(
    candidates.flatMap(({ command, defaultPartition, keys }): [string, TargetList][] => {
      const [record, entry] = keys.map(({ pk, sk }) => itemsByKey.get(pk + sk));
      const isInDefaultList = hasIdempotencyKey(toStoredEntry(entry), computeIdempotencyKey(userId, command.id));
      const targetList = isInDefaultList ? defaultPartition : asItemType<TargetListItem>('target-list', record);
      return targetList ? [[command.id, targetList]] : [];
    }),
  );
}

export async function recordTargetList(
  table: Table,
  { userId }: Caller,
  command: AddByText,
  listId: string,
): Promise<void> {
  const fields = { listId, ttl: computeTtl(COMMAND_LIMITS.days) };
  await table.put(getTargetListKey(userId, command), fields, { when: ABSENT, repeatable: true });
}
