import { ID_PATTERN } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { ApiError } from '../../platform/api-error.ts';
import { decodeCursor, encodeCursor } from '../../platform/http/cursor.ts';

const NonNegativeInteger = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const Identifier = v.pipe(v.string(), v.regex(ID_PATTERN));

/** A client's sync progress. It holds no partition key, so a modified token cannot reach another user's data. */
const SyncPosition = v.object({
  epoch: Identifier,
  /** The last entry of the change log that has been served. */
  number: NonNegativeInteger,
  /** How many todos and records of the next entry have also been served. */
  served: v.optional(NonNegativeInteger),
  /** The kinds of record that the client syncs, sorted and separated by commas. */
  kinds: v.optional(v.string()),
  /**
   * The cursor during a snapshot: the list, the index of the kind's source, the last id served, and whether only that
   * list is read (`alone`).
   */
  reading: v.optional(
    v.object({
      listId: v.optional(Identifier),
      sourceIndex: v.optional(NonNegativeInteger),
      after: v.optional(Identifier),
      alone: v.boolean(),
    }),
  ),
});
export type SyncPosition = v.InferOutput<typeof SyncPosition>;

export function encodeSyncToken(position: SyncPosition, owner: string): string {
  return encodeCursor(JSON.stringify(position), owner);
}

export function decodeSyncToken(token: string, owner: string): SyncPosition {
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), SyncPosition), decodeCursor(token, owner));
  if (result.success) return result.output;
  throw new ApiError('invalid_cursor', 'The token is not one that you were given. Start again without it.');
}
