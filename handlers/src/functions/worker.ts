import { purgeAccount } from '../features/account/purge.ts';
import { readRestorableArchiveEntry } from '../features/archive/restore.ts';
import { runErasureJob } from '../features/history/erase.ts';
import { RowStore } from '../features/imports/row-store.ts';
import { runImport } from '../features/imports/run.ts';
import { purgeList } from '../features/lists/purge.ts';
import { drainPendingEvents } from '../features/notifications/deliveries/pending-events.ts';
import { runDueTodoJob } from '../features/reminders/due-todo-job.ts';
import { runTimeZoneJob } from '../features/reminders/time-zone-job.ts';
import { runRestoreJob } from '../features/restore/job.ts';
import { runTreeExpiryJob } from '../features/todos/tree-expiry.ts';
import { readRestorableTrashEntry } from '../features/trash/restore.ts';
import { createQueueHandler } from '../platform/aws/batch-handlers.ts';
import { createSocketClient } from '../platform/aws/sockets.ts';
import { createEnvironmentReader } from '../platform/environment.ts';
import { getPreferencesKey, getProfileKey } from '../platform/items/accounts.ts';
import { getImportRange } from '../platform/items/imports.ts';
import { getListKey } from '../platform/items/lists.ts';
import { getFanOutKey } from '../platform/items/notifications.ts';
import { getErasureRange, getRestoreRange, getTodoRange, getTreeExpiryKey } from '../platform/items/todos.ts';
import { getTrashRestoreRange } from '../platform/items/trash.ts';
import { JobMessage } from '../platform/jobs/job-message.ts';
import { getKeyPosition, isKeyInRange, parseListPartition, toItemKey } from '../platform/table/keys.ts';
import { createSdkDynamo } from '../platform/table/sdk-dynamo.ts';
import { Table } from '../platform/table/table.ts';

const env = createEnvironmentReader('worker');
const table = new Table(env('TABLE_NAME'), createSdkDynamo());
const archive = table.withName(env('ARCHIVE_TABLE_NAME'));
const store = { table, archiveAfterDays: env('ARCHIVE_AFTER_DAYS') };
const rows = new RowStore(env('IMPORT_BUCKET'));
const stage = env('LIVE');
const sockets = stage && createSocketClient(stage.callbackUrl);

export const handler = createQueueHandler(JobMessage, async (message, deadline) => {
  const partition = parseListPartition(message);
  const [todos, imports] = [getTodoRange(partition), getImportRange(partition)];
  if (isKeyInRange(todos, message)) return runDueTodoJob(store, toItemKey(todos, message), deadline);
  if (isKeyInRange(imports, message)) return runImport(store, rows, toItemKey(imports, message), deadline);
  const [profile, list, fanOut] = [getProfileKey(partition.id), getListKey(partition.id), getFanOutKey(partition)];
  if (message.sk === profile.sk) return purgeAccount({ table, archive, rows, sockets }, profile, deadline);
  if (message.sk === getPreferencesKey(partition.id).sk)
    return runTimeZoneJob(store, getPreferencesKey(partition.id), deadline);
  if (message.sk === list.sk) return purgeList({ table, archive, rows }, list, deadline);
  if (message.sk === fanOut.sk) return drainPendingEvents(table, fanOut, deadline);
  const [erasures, treeExpiry] = [getErasureRange(partition), getTreeExpiryKey(partition)];
  if (isKeyInRange(erasures, message)) return runErasureJob(table, toItemKey(erasures, message), deadline);
  if (message.sk === treeExpiry.sk) return runTreeExpiryJob(store, treeExpiry, deadline);
  for (const [restores, source, readEntry] of [
    [getRestoreRange(partition), archive, readRestorableArchiveEntry],
    [getTrashRestoreRange(partition), table, readRestorableTrashEntry],
  ] as const) {
    if (!isKeyInRange(restores, message)) continue;
    const position = getKeyPosition(restores, message);
    return runRestoreJob(store, toItemKey(restores, message), () => readEntry(source, partition, position), deadline);
  }
  throw new Error('The key in the job message matches no job type');
});
