import type { ImportedTodo, Todo } from '@todo-stack/shared-types';
import type { ListAccess } from '../../access/membership.ts';
import { wasPurged } from '../../access/purged.ts';
import { reauthorize } from '../../access/reauthorize.ts';
import { awaitAll } from '../../platform/collections.ts';
import type { ImportItem } from '../../platform/items/imports.ts';
import { type Author, getTodoKey } from '../../platform/items/todos.ts';
import { Lease } from '../../platform/jobs/lease.ts';
import { log } from '../../platform/log.ts';
import { type ItemKey, parseListPartition } from '../../platform/table/keys.ts';
import { toIsoString } from '../../platform/time.ts';
import { wasWrittenByRequest } from '../history/store.ts';
import { createTodoWriter, type TodoStore } from '../todos/commit.ts';
import { insertTodo } from '../todos/insert.ts';
import { withValidAssignee } from './assignee.ts';
import type { RowStore } from './row-store.ts';

/** The rows of one batch are written concurrently, to a partition that is limited to 1,000 writes a second. */
const ROWS_PER_CHECKPOINT = 25;
/** A job fails after this many leases without progress. */
const MAX_STALLS = 10;

/** Resumes an import from its checkpoint, and runs until it finishes or `deadline` is near. */
export async function runImport(
  store: TodoStore,
  rowStore: RowStore,
  key: ItemKey<ImportItem>,
  deadline: number,
): Promise<void> {
  const { table } = store;
  const lease = await Lease.acquire(table, key, deadline);
  if (!lease) return;
  const partition = parseListPartition(key);
  const job = lease.item;
  const author = getImportAuthor(job);
  const { userId, requestId } = author;
  const writer = createTodoWriter(store, author, deadline);
  if (lease.stalls > MAX_STALLS) {
    log('error', 'import failed', { requestId, userId, importId: job.id });
    return lease.release(undefined, { status: 'failed' });
  }

  /**
   * Returns false if another todo has the row's id. `mayBeWritten` is true before this worker's first checkpoint, when
   * a previous worker may already have written the row. Such a row counts as imported, and is not recreated if the user
   * has deleted it since.
   */
  async function writeRow(row: ImportedTodo, listAccess: ListAccess, mayBeWritten: boolean): Promise<boolean> {
    if (mayBeWritten && (await wasWrittenByRequest(table, partition, row.id, requestId))) return true;
    const todo = withDefaultMetadata(withValidAssignee(row, listAccess.list), job.createdAt);
    const existingTodo = await insertTodo(writer, listAccess, todo);
    return !existingTodo || (existingTodo.requestId === requestId && existingTodo.version === todo.version);
  }

  const todos = await rowStore.get(partition, job.id);
  let { imported, skipped } = job;
  while (imported + skipped < todos.length) {
    if (lease.isNearDeadline) return lease.release(Date.now());
    const listAccess = await reauthorize(table, author, partition, job.createdAt);
    if (!listAccess) {
      log('info', 'import stopped', { requestId, userId, importId: job.id });
      return lease.release(undefined, { status: 'failed' });
    }
    const batch = todos.slice(imported + skipped, imported + skipped + ROWS_PER_CHECKPOINT);
    const mayBeWritten = imported + skipped === job.imported + job.skipped;
    const writes = batch.map((row) => writeRow(row, listAccess, mayBeWritten));
    const writtenCount = (await awaitAll(writes)).filter(Boolean).length;
    imported += writtenCount;
    skipped += batch.length - writtenCount;
    if (await lease.renew({ status: 'running', imported, skipped })) continue;
    if (await wasPurged(table, partition, job.createdAt)) {
      await table.deleteMany(batch.map((row) => getTodoKey(partition, row.id)));
      await rowStore.delete(partition, job.id);
    }
    return;
  }
  await lease.release(undefined, { status: 'done' });
  await rowStore.delete(partition, job.id);
  log('info', 'import done', { requestId, userId, importId: job.id, imported, skipped });
}

function getImportAuthor(job: ImportItem): Author {
  const { actorId = parseListPartition(job).id, clientId, requestId } = job;
  if (clientId === undefined || requestId === undefined) throw new Error('Import lacks clientId or requestId');
  return { userId: actorId, clientId, requestId };
}

function withDefaultMetadata(row: ImportedTodo, now: string): Todo {
  const { version = 1, createdAt = now, updatedAt = now, completedAt = now } = row;
  // `createdAt` is normalized, since the ETag derives from it and is compared with the stored string.
  return {
    ...row,
    version,
    createdAt: toIsoString(Date.parse(createdAt)),
    updatedAt,
    completedAt: row.done ? completedAt : undefined,
  };
}
