import type { SyncPageBuilder } from './page.ts';
import type { SyncContext } from './sources.ts';
import type { SyncPosition } from './token.ts';

type SnapshotCursor = NonNullable<SyncPosition['reading']>;

/**
 * Adds the lists' todos and records to `page`, list by list and kind by kind, starting at `from`. Returns the next
 * cursor, or undefined at the end.
 */
export async function readSnapshot(
  context: SyncContext,
  page: SyncPageBuilder,
  from: SnapshotCursor,
): Promise<SnapshotCursor | undefined> {
  const { alone } = from;
  const firstListId = from.listId ?? '';
  const partitions = (await context.scope.readPartitions()).filter(({ listId = '' }) =>
    alone ? listId === firstListId : listId >= firstListId,
  );
  for (const partition of partitions) {
    const { listId } = partition;
    const start = listId === from.listId ? from : undefined;
    let after = start?.after;
    for (const [sourceIndex, source] of context.sources.entries().drop(start?.sourceIndex ?? 0)) {
      if (listId && source.owner === 'user') continue;
      for await (const entities of source.query(context, partition, { after, pageSize: page.limit + 1 })) {
        for (const entity of entities) {
          if (page.isFull) return { listId, sourceIndex, after, alone };
          page.add(entity);
          after = entity.id;
        }
      }
      after = undefined;
    }
  }
  return undefined;
}
