import type { ImportJob } from '@todo-stack/shared-types';
import type { Item } from '../table/items.ts';
import { buildItemKey, type ItemKey, type ItemRange, type ListPartition } from '../table/keys.ts';
import type { Job } from './job.ts';

/** An import's checkpoint, or the receipt for a file that had been imported before. */
export interface ImportItem extends Job, Omit<ImportJob, 'format' | 'problems' | 'warnings'> {
  type: 'import';
  /** Not named `format`, which is the item's format version. */
  fileFormat: ImportJob['format'];
  /** Absent on older items. */
  warningCount?: number;
  /** The user who uploaded the file. Absent on a receipt, and on older jobs, where it is the partition's user. */
  actorId?: string;
  /** Absent on a receipt, which never runs. */
  clientId?: string;
  requestId?: string;
}

export function getImportRange({ pk }: ListPartition): ItemRange<ImportItem> {
  return { type: 'import', pk, prefix: 'IMPORT#' };
}

export function getImportKey(partition: ListPartition, id: string): ItemKey<ImportItem> {
  return buildItemKey(getImportRange(partition), id);
}

/** An import's problems and warnings. A separate item, so that each checkpoint does not pay to rewrite them. */
export interface ImportReportItem extends Item {
  type: 'problems';
  /** Gzipped JSON. */
  problems: Uint8Array;
  /** Gzipped JSON. Absent on older items. */
  warnings?: Uint8Array;
}

export function getImportReportKey({ pk }: ListPartition, importId: string): ItemKey<ImportReportItem> {
  return { type: 'problems', pk, sk: `PROBLEMS#${importId}` };
}
