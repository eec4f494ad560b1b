import { getCommandRecordId, type RecordCommand, type WritableRecord } from '@todo-stack/shared-types';
import { applyRecordCommand, findRecordByName } from '@todo-stack/shared-types/records';
import { ApiError, createReusedIdError } from '../../platform/api-error.ts';
import { rejectReplacementCharacters } from '../../platform/http/encoding.ts';
import type { CollectionItem } from '../../platform/items/records.ts';
import { attributeUnchanged } from '../../platform/table/conditions.ts';
import { retryOnConflict } from '../../platform/table/contention.ts';
import type { Collection } from './collections.ts';
import { appendReceipts, findReceipt, formatReceipt, type Receipt } from './receipts.ts';
import type { RecordOutcome, RecordWriter, WriteContext } from './writer.ts';

/** One conditional write of the collection's item holds the unique names, the limit and the command's receipt. */
export function createCollectionWriter<T extends CollectionItem>(collection: Collection<T>): RecordWriter {
  return (context, command) => retryOnConflict(() => executeCommand(collection, context, command));
}

/** Returns undefined if the conditional write fails; the caller retries. */
async function executeCommand<T extends CollectionItem>(
  { getKey, toRecords, toAttributes }: Collection<T>,
  { table, listAccess: { partition }, origin, idempotencyKey, contentDigest, unstoredReceipts }: WriteContext,
  command: RecordCommand,
): Promise<RecordOutcome | undefined> {
  const key = getKey(partition);
  const item = await table.get(key);
  const records = toRecords(item, partition);
  const current = records.find(({ id }) => id === getCommandRecordId(command));
  const receipt = findReceipt(item?.receipts, idempotencyKey);
  if (receipt && receipt.contentDigest !== contentDigest) throw createReusedIdError();
  if (receipt) return toPreviousOutcome(receipt, current ?? findDuplicate(receipt, records, command));

  const result = applyRecordCommand(records, { ...command, list: partition.listId });
  const { record } = result;
  const outcome = result.outcome === 'refused' ? result.error.reason : result.outcome;
  const newReceipts = [
    ...(unstoredReceipts.get(key.pk + key.sk) ?? []),
    formatReceipt({ idempotencyKey, contentDigest, outcome }),
  ];
  if (result.outcome !== 'applied') {
    // Otherwise a retry would be evaluated against the effects of the request's later commands.
    unstoredReceipts.set(key.pk + key.sk, newReceipts);
    if (result.outcome !== 'refused') return result;
    return { outcome: 'refused', record, error: new ApiError(result.error.reason, result.error.detail) };
  }

  rejectReplacementCharacters(record ?? {}, current);
  const nextRecords = current
    ? records.flatMap((other) => (other === current ? (record ?? []) : other))
    : records.concat(record ?? []);
  const updatedItem = await table.update<CollectionItem>(key, {
    set: {
      ...toAttributes(nextRecords),
      revision: (item?.revision ?? 0) + 1,
      receipts: appendReceipts(item?.receipts, newReceipts),
      origin,
    },
    when: attributeUnchanged('revision', item?.revision),
  });
  return updatedItem && { outcome: 'applied', record, isCreated: !current };
}

/** Returns the record whose name made an `add` moot. */
function findDuplicate(
  { outcome }: Receipt,
  records: WritableRecord[],
  command: RecordCommand,
): WritableRecord | undefined {
  return outcome === 'moot' && command.type === 'add'
    ? findRecordByName(records, String(command.record.name))
    : undefined;
}

function toPreviousOutcome({ outcome }: Receipt, record: WritableRecord | undefined): RecordOutcome {
  if (outcome === 'applied' || outcome === 'moot') return { outcome, record };
  return { outcome: 'refused', record, error: new ApiError(outcome, 'It was refused when it was first sent.') };
}
