import { type ImportedTodo, ImportJob } from '@todo-stack/shared-types';
import { v7 as uuidv7 } from 'uuid';
import type { Caller } from '../../access/authorize-request.ts';
import type { ParsedFile } from '../../formats/import/collect.ts';
import { computeSha256 } from '../../platform/hash.ts';
import { getImportKey, type ImportItem } from '../../platform/items/imports.ts';
import { pickPublicFields } from '../../platform/public-fields.ts';
import { ABSENT, equals, or } from '../../platform/table/conditions.ts';
import type { Patch } from '../../platform/table/expressions.ts';
import type { ItemFields } from '../../platform/table/items.ts';
import { indexKeys, type ListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { computeTtl, toIsoString } from '../../platform/time.ts';
import { matchImportedTodos } from './match-imported.ts';
import { type ImportReport, putReport, readReport } from './reports.ts';
import type { RowStore } from './row-store.ts';

/** The result that importing a file would have. */
export interface ImportPlan {
  id: string;
  /** The job of a previous import of the same file, if any. */
  previousJob?: ImportItem;
  todos: ImportedTodo[];
  report: ImportReport;
}

/**
 * An import's id is its file's fingerprint. The job item is kept to detect a repeated upload, which adds no todos, not
 * even those that have since been deleted.
 */
export async function planImport(table: Table, partition: ListPartition, file: ParsedFile): Promise<ImportPlan> {
  const sameFileJob = await table.get(getImportKey(partition, file.fingerprint));
  // A stored TickTick job without `warningCount` may have skipped new tasks as duplicates. Its file is imported once
  // more, under a second id.
  const mayHaveDroppedRows =
    sameFileJob?.fileFormat === 'ticktick' && sameFileJob.warningCount === undefined && sameFileJob.skipped !== 0;
  const id = mayHaveDroppedRows ? computeSha256(file.fingerprint).slice(0, 32) : file.fingerprint;
  const previousJob = mayHaveDroppedRows ? await table.get(getImportKey(partition, id)) : sameFileJob;

  if (previousJob?.status === 'done')
    file.warnings.add({ cause: 'This file was imported before, so all its rows are skipped' });
  const todos =
    previousJob && previousJob.status !== 'failed'
      ? file.rows.map(({ todo }) => todo)
      : await matchImportedTodos(table, partition, file);
  return { id, previousJob, todos, report: { problems: file.problems, warnings: file.warnings.list() } };
}

export async function startImport(
  table: Table,
  rowStore: RowStore,
  caller: Caller,
  file: ParsedFile,
): Promise<ImportJob> {
  const { partition, userId, clientId, requestId } = caller;
  const { id, previousJob, todos, report } = await planImport(table, partition, file);
  const key = getImportKey(partition, id);
  const now = Date.now();
  const job = {
    fileFormat: file.format,
    total: todos.length,
    imported: 0,
    problemCount: report.problems.length,
    warningCount: report.warnings.length,
    createdAt: toIsoString(now),
  } satisfies Patch<ImportItem>;

  if (previousJob?.status === 'done') {
    const receipt: ItemFields<ImportItem> = {
      ...job,
      id: uuidv7(),
      status: 'done',
      skipped: job.total,
      ttl: computeTtl(30),
    };
    await putReport(table, partition, receipt.id, report, receipt.ttl);
    await table.put(getImportKey(partition, receipt.id), receipt);
    return toImportJob(receipt, report);
  }
  if (previousJob && previousJob.status !== 'failed') return readJobWithReport(table, partition, previousJob);

  await rowStore.put(partition, id, JSON.stringify(todos));
  if (!previousJob) await putReport(table, partition, id, report);
  const item = await table.update(key, {
    // A failed job resumes from its checkpoint, with the current caller as its author.
    set: { status: 'pending', actorId: userId, clientId, ...indexKeys.due(key, now) },
    init: { ...job, id, skipped: 0, requestId },
    when: or(ABSENT, equals('status', 'failed')),
  });
  if (item && !previousJob) return toImportJob(item, report);
  const current = item ?? (await table.get(key));
  if (!current) throw new Error('The import item was purged while the import was starting');
  return readJobWithReport(table, partition, current);
}

export async function readImport(table: Table, partition: ListPartition, id: string): Promise<ImportJob | undefined> {
  const item = await table.get(getImportKey(partition, id));
  return item && readJobWithReport(table, partition, item);
}

async function readJobWithReport(table: Table, partition: ListPartition, item: ImportItem): Promise<ImportJob> {
  const hasReport = item.problemCount || item.warningCount;
  return toImportJob(item, hasReport ? await readReport(table, partition, item.id) : { problems: [], warnings: [] });
}

function toImportJob(item: ItemFields<ImportItem>, report: ImportReport): ImportJob {
  return pickPublicFields(ImportJob, { ...item, format: item.fileFormat, ...report });
}
