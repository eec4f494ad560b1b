import { canAccessAllLists, RECORD_KINDS, type RecordCommand } from '@todo-stack/shared-types';
import type { Caller } from '../../access/authorize-request.ts';
import type { ListAccess } from '../../access/membership.ts';
import { ApiError, invalid } from '../../platform/api-error.ts';
import { RECORD_WRITERS } from '../records/writers.ts';
import { computeIdempotencyKey } from '../todos/stored-entry.ts';
import { type CommandOutcome, type CommandSession, getCommandListId } from './session.ts';

/** Authorizes `command`, and runs its kind's writer. An `ApiError` becomes a `refused` outcome; any other is thrown. */
export async function runRecordCommand(
  { caller, writer: { table, author }, unstoredReceipts }: CommandSession,
  command: RecordCommand,
  contentDigest = '',
): Promise<CommandOutcome> {
  try {
    const listAccess = await authorizeRecordWrite(caller, command);
    const idempotencyKey = computeIdempotencyKey(caller.userId, command.id);
    const context = { table, listAccess, origin: author.origin, idempotencyKey, contentDigest, unstoredReceipts };
    return await RECORD_WRITERS[command.kind](context, command);
  } catch (error) {
    if (error instanceof ApiError) return { outcome: 'refused', error };
    throw error;
  }
}

function authorizeRecordWrite(caller: Caller, command: RecordCommand): Promise<ListAccess> {
  const { owner, write } = RECORD_KINDS[command.kind];
  if (owner === 'list') return caller.authorizeList(getCommandListId(command, caller), write.role);
  if (command.list) throw invalid({ list: `must be omitted, since a ${command.kind} belongs to the user` });
  if (!canAccessAllLists(caller.credential))
    throw new ApiError('missing_scope', `A key for one list cannot write a ${command.kind}.`);
  return caller.authorizeList(undefined, write.role);
}
