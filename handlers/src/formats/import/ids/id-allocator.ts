import { ID_PATTERN, type ImportFormat } from '@todo-stack/shared-types';
import { v5 } from 'uuid';
import type { Draft, TodoContent } from '../values/draft.ts';

// An import detects a duplicate row by its id. If the file has no ids, the id is a hash of the row's *legacy draft*:
// the row as release 1 parsed it. This directory reproduces that parsing, which must never change, so that the readers
// can change without changing ids. `make test-release` compares the ids with each release's.

const NAMESPACE = 'c1d5a0f2-7b3e-4e59-9a46-2f8d6b0e71c4';

/** The notes line from a column of row numbers. It is not hashed, since inserting a row renumbers the rows below. */
const ROW_NUMBER_NOTE = /^(id|#|no\.?|nr\.?|row): \d+$/i;

/** Allocates the ids for one file. Each is unique in the file, and the same at every import. */
export class IdAllocator {
  readonly #usedIds = new Set<string>();
  readonly #occurrences = new Map<string, number>();

  /** Returns `own.id` if it is valid and unused, and otherwise a hash of `sourceId`, or else of `content`. */
  allocateLegacyId(format: ImportFormat, { own, sourceId, rawTimes = [] }: Draft, content: TodoContent): string {
    if (!own || !ID_PATTERN.test(own.id) || this.#usedIds.has(own.id)) {
      return this.allocateId(sourceId ? [format, sourceId] : buildContentKey(content, rawTimes));
    }
    this.#usedIds.add(own.id);
    return own.id;
  }

  /** Hashes `key` into an id. A repeated key is hashed again with its occurrence number. */
  allocateId(key: unknown[]): string {
    const baseId = hashKey(key);
    let occurrence = this.#occurrences.get(baseId) ?? 0;
    let id = baseId;
    while (this.#usedIds.has(id)) id = v5(String(++occurrence), baseId);
    this.#occurrences.set(baseId, occurrence);
    this.#usedIds.add(id);
    return id;
  }
}

/** Returns the legacy id of the row of a TickTick backup whose `taskId` is `rowNumber`. */
export function computeTickTickRowId(rowNumber: number): string {
  return hashKey(['ticktick', String(rowNumber)]);
}

function hashKey(key: unknown[]): string {
  return v5(Buffer.from(JSON.stringify(key)), NAMESPACE);
}

/** The key holds `rawTimes` instead of UTC timestamps, since the user's time zone may change between two imports. */
function buildContentKey(content: TodoContent, rawTimes: (string | undefined)[]): unknown[] {
  const { description, priority, dueDate, notes = '', category, done } = content;
  const noteLines = notes.split('\n').filter((line) => line !== '' && !ROW_NUMBER_NOTE.test(line));
  return [description, priority, dueDate, category, done, noteLines, ...(rawTimes.some(Boolean) ? rawTimes : [])];
}
