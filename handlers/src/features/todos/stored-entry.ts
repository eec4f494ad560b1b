import { COMMAND_LIMITS, isProblemReason, type ProblemReason } from '@todo-stack/shared-types';
import type { ListAccess } from '../../access/membership.ts';
import { computeSha256 } from '../../platform/hash.ts';
import { asTodoItem, asTombstoneItem, type TodoItem, type TombstoneItem } from '../../platform/items/todos.ts';
import {
  and,
  attributeNotExists,
  attributeUnchanged,
  type Condition,
  equals,
} from '../../platform/table/conditions.ts';
import type { StoredItem } from '../../platform/table/items.ts';
import type { ItemKey, Key } from '../../platform/table/keys.ts';
import type { Table } from '../../platform/table/table.ts';
import { NO_TODO } from './item.ts';

// Invariant: a command's idempotency key is stored by the same conditional write as its effect, so a retry finds either
// both or neither. A writer takes three steps:
//
//   1. `readStoredEntry` reads the todo, or its tombstone.
//   2. `hasIdempotencyKey` and `findRecordedOutcome` detect a command that has already run.
//   3. The write sets `commands` with `appendIdempotencyKeys`, conditional on `buildUnchangedCondition`.
//
// The stored attribute `commands` lists idempotency keys and annotations, oldest first. Only annotations have a colon:
//
//   <key>                An applied command or a move
//   <key>:<outcome>      A command that had no effect (`formatOutcomeAnnotation`)
//   =<key>:<digest>      The content of an applied `add` (`formatContentAnnotation`)
//   <version>:<claimId>  The version that a move copied (`formatCopyAnnotation`)

/** The item at a todo's table key. A tombstone without `commands` is transient, and is treated as undefined. */
export type StoredTodoEntry = TodoItem | TombstoneItem | undefined;

/** A todo's key, what is stored there, and the caller's access to its list. */
export interface TodoLocation {
  listAccess: ListAccess;
  key: ItemKey<TodoItem>;
  entry: StoredTodoEntry;
}

export function toStoredEntry(item: StoredItem | undefined): StoredTodoEntry {
  const tombstone = asTombstoneItem(item);
  return tombstone?.commands ? tombstone : asTodoItem(item);
}

export async function readStoredEntry(table: Table, key: Key): Promise<StoredTodoEntry> {
  return toStoredEntry(await table.find(key));
}

/** Builds a condition that the stored todo has this `version` and `createdAt`. */
export function buildVersionCondition({ version, createdAt }: TodoItem): Condition<TodoItem> {
  return and(equals('version', version), equals('createdAt', createdAt));
}

/**
 * Builds a condition that nothing was written since `entry` was read. It also compares `writeId`, since some writes,
 * such as marking a reminder as fired, do not increment `version`.
 */
export function buildUnchangedCondition(entry: StoredTodoEntry): Condition<TodoItem> {
  if (!entry) return and(NO_TODO, attributeNotExists('commands'));
  return and(
    attributeUnchanged('writeId', entry.writeId),
    entry.type === 'todo' ? buildVersionCondition(entry) : NO_TODO,
  );
}

/**
 * Returns 48 bits of SHA-256: enough to distinguish one todo's commands, while twenty digests keep a typical todo
 * within one write unit.
 */
export function computeDigest(text: string): string {
  return Buffer.from(computeSha256(text), 'hex').toString('base64url', 0, 6);
}

/** Includes `userId`, since two users may choose the same `commandId`. */
export function computeIdempotencyKey(userId: string, commandId: string): string {
  return computeDigest(`${userId} ${commandId}`);
}

/** Returns a random id in the format of an idempotency key, for a move or a cascade that has no command id. */
export function generateIdempotencyKey(): string {
  return computeDigest(crypto.randomUUID());
}

export function hasIdempotencyKey(entry: StoredTodoEntry, idempotencyKey: string): boolean {
  return entry?.commands?.includes(idempotencyKey) ?? false;
}

/**
 * Formats the record of a command that had no effect: `moot`, or a problem's reason. Such a command makes no write, so a
 * retry would be evaluated against the effects of later commands. To prevent that, the next command in the request that
 * writes the todo also stores this annotation.
 */
export function formatOutcomeAnnotation(idempotencyKey: string, recordedOutcome: RecordedOutcome): string {
  return `${idempotencyKey}:${recordedOutcome}`;
}

type RecordedOutcome = 'moot' | ProblemReason;

export function findRecordedOutcome(entry: StoredTodoEntry, idempotencyKey: string): RecordedOutcome | undefined {
  const recordedOutcome = entry?.commands
    ?.find((key) => key.startsWith(`${idempotencyKey}:`))
    ?.slice(idempotencyKey.length + 1);
  return recordedOutcome === 'moot' || (recordedOutcome && isProblemReason(recordedOutcome))
    ? recordedOutcome
    : undefined;
}

/**
 * Returns the new value of `commands`: the keys of `entries`, then `newKeys`, without duplicates. Retains all of
 * `newKeys` and the last `COMMAND_LIMITS.changes + 1` idempotency keys. Annotations do not count toward that limit:
 * each is evicted with the idempotency key that follows it.
 */
export function appendIdempotencyKeys(newKeys: readonly string[], ...entries: StoredTodoEntry[]): string[] | undefined {
  const storedKeys = entries.flatMap((entry) => entry?.commands ?? []);
  // Another writer may have evicted keys of the request's earlier writes. Appending them would evict that writer's.
  const earlierKeyCount = newKeys.slice(0, -1).findLastIndex((key) => !key.includes(':')) + 1;
  const evictedKeys = newKeys.slice(0, earlierKeyCount).filter((key) => !storedKeys.includes(key));
  const allKeys = [...new Set([...evictedKeys, ...storedKeys, ...newKeys])];
  const newestEvictedKey = allKeys.filter((key) => !key.includes(':')).at(-2 - COMMAND_LIMITS.changes) ?? '';
  const retainedKeys = allKeys.filter(
    (key, index) => index > allKeys.indexOf(newestEvictedKey) || newKeys.includes(key),
  );
  return retainedKeys.length > 0 ? retainedKeys : undefined;
}
