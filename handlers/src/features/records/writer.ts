import type { RecordCommand, WritableRecord } from '@todo-stack/shared-types';
import type { ListAccess } from '../../access/membership.ts';
import type { ApiError } from '../../platform/api-error.ts';
import type { Table } from '../../platform/table/table.ts';

export interface WriteContext {
  table: Table;
  /** The record's list, in which the caller has the kind's role. For a user's own kind, it is the personal list. */
  listAccess: ListAccess;
  /** The device that sent the command. */
  origin: string | undefined;
  idempotencyKey: string;
  /** Distinguishes a retry from another command with the same id. */
  contentDigest: string;
  /** By item key, the receipts of the request's commands that had no effect. The item's next write stores them. */
  unstoredReceipts: Map<string, string[]>;
}

/** `record` is the current state, if the record exists. */
export type RecordOutcome =
  | { outcome: 'applied' | 'moot'; record?: WritableRecord; isCreated?: boolean }
  | { outcome: 'refused'; record?: WritableRecord; error: ApiError };

/** Applies `command` at most once, and stores the result. It may throw an `ApiError` to refuse the command. */
export type RecordWriter = (context: WriteContext, command: RecordCommand) => Promise<RecordOutcome>;
