import { type ApiError, invalid } from '../platform/api-error.ts';
import { type HttpExchange, parseBodyLeniently } from '../platform/http/request.ts';

// `listId` is read-only, and `list` selects a list. A write that confuses the two would change another list's todo.

/** Returns a 422 if any of `listIds` is set and differs from `defaultListId`, the list that the write would go to. */
export function checkListIds(listIds: readonly unknown[], defaultListId: string | undefined): ApiError | undefined {
  const isMismatch = listIds.some((listId) => listId && listId !== defaultListId);
  return isMismatch
    ? invalid({ list: 'is required, since listId is read-only and does not select a list' })
    : undefined;
}

/** Misspellings of `list`, such as `listId`, `list_id` or `List`. */
const LIST_PARAMETER = /^list[_-]?(id)?$/i;

/** For a write without `list`: throws if its query or JSON body names a list other than `defaultListId`. */
export function rejectIgnoredListId({ route, event }: HttpExchange, defaultListId: string | undefined): void {
  // An uploaded file's `listId` is where its todos were exported from.
  const body = 'uploadBytes' in route ? {} : parseBodyLeniently(event);
  const query = Object.entries(event.queryStringParameters ?? {}).filter(([name]) => LIST_PARAMETER.test(name));
  const error = checkListIds([...query.map(([, value]) => value), body.listId], defaultListId);
  if (error) throw error;
}
