import { gunzipSync, gzipSync } from 'node:zlib';
import { ImportJob } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { getImportReportKey } from '../../platform/items/imports.ts';
import type { ListPartition } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';

const ImportReport = v.pick(ImportJob, ['problems', 'warnings']);
export type ImportReport = v.InferOutput<typeof ImportReport>;

/** DynamoDB limits an item to 400 KB. */
const MAX_BYTES = 390_000;

export async function putReport(
  table: Table,
  partition: ListPartition,
  id: string,
  report: ImportReport,
  ttl?: number,
): Promise<void> {
  if (report.problems.length + report.warnings.length === 0) return;
  const warnings = compressJson(report.warnings);
  let problemCount = report.problems.length;
  let problems = compressJson(report.problems);
  while (problemCount > 0 && problems.length + warnings.length > MAX_BYTES) {
    problemCount = Math.floor(problemCount / 2);
    problems = compressJson(report.problems.slice(0, problemCount));
  }
  await table.put(getImportReportKey(partition, id), { problems, warnings, ttl });
}

export async function readReport(table: Table, partition: ListPartition, id: string): Promise<ImportReport> {
  const item = await table.get(getImportReportKey(partition, id));
  return v.parse(ImportReport, { problems: decompressJson(item?.problems), warnings: decompressJson(item?.warnings) });
}

function compressJson(list: unknown[]): Buffer {
  return gzipSync(JSON.stringify(list));
}

function decompressJson(bytes: Uint8Array | undefined): unknown {
  return bytes ? JSON.parse(gunzipSync(bytes).toString()) : [];
}
