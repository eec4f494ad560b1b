import type { RecordRef, SyncPage, SyncRecord, Todo } from '@todo-stack/shared-types';
import { countReplyBytes } from '../../platform/http/reply.ts';
import { TODO_KIND } from './sources.ts';

/** This size, plus the largest todo and the lists, still fits in an uncompressed response. */
const MAX_BYTES = 4 * 1024 * 1024;

/** Accumulates a sync response, up to `limit` entries, `MAX_BYTES` or `deadline`. */
export class SyncPageBuilder {
  readonly todos: Todo[] = [];
  readonly deleted: SyncPage['deleted'] = [];
  readonly records: SyncRecord[] = [];
  readonly removed: RecordRef[] = [];
  readonly limit: number;
  readonly #deadline: number;
  #byteCount = 0;

  constructor(limit: number, deadline: number) {
    this.limit = limit;
    this.#deadline = deadline;
  }

  get isFull(): boolean {
    const count = this.todos.length + this.deleted.length + this.records.length + this.removed.length;
    return count >= this.limit || this.#byteCount > MAX_BYTES || (count > 0 && Date.now() > this.#deadline);
  }

  add(entity: Todo | SyncRecord): void {
    if ('kind' in entity) this.records.push(entity);
    else this.todos.push(entity);
    this.#byteCount += countReplyBytes(JSON.stringify(entity));
  }

  addRemoved({ kind, id, listId }: RecordRef): void {
    if (kind === TODO_KIND) this.deleted.push({ id, listId });
    else this.removed.push({ kind, id, listId });
    this.#byteCount += countReplyBytes(JSON.stringify({ kind, id, listId }));
  }
}
