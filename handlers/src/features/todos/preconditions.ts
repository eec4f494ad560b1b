import type { Todo } from '@todo-stack/shared-types';
import { ApiError } from '../../platform/api-error.ts';
import { toIsoString } from '../../platform/time.ts';

const MAX_ETAGS = 20;

type TodoVersion = Pick<Todo, 'version' | 'createdAt'>;

/** Whether a todo, or its absence, satisfies a request's `If-Match` and `If-None-Match` headers. */
export type Precondition = (todo: TodoVersion | undefined) => boolean;

export function createPreconditionError(): ApiError {
  return new ApiError('precondition_failed', 'The todo is not as If-Match or If-None-Match requires. Read it again.');
}

export function parsePrecondition(headers: Record<string, string | undefined>): Precondition {
  const { 'if-match': ifMatch, 'if-none-match': ifNoneMatch = '' } = headers;
  const [isExpected, isExcluded] = [parseEtagHeader(ifMatch ?? ''), parseEtagHeader(ifNoneMatch)];
  if (ifMatch !== undefined && !isExpected) throw createPreconditionError();
  return (todo) => (isExpected?.(todo) ?? true) && !isExcluded?.(todo);
}

/** Returns undefined if `header` contains no well-formed ETag. */
function parseEtagHeader(header: string): Precondition | undefined {
  if (header.trim() === '*') return (todo) => todo !== undefined;
  const versions = header.split(',', MAX_ETAGS).flatMap((etag) => {
    // Proxies that compress weaken tags, and shells drop their quotes; neither changes which version is meant.
    const [, version, createdAtBase36] = /^(?:W\/)?"?(\d{1,15})-(-?[0-9a-z]{1,10})"?$/.exec(etag.trim()) ?? [];
    return createdAtBase36
      ? { version: Number(version), createdAt: toIsoString(Number.parseInt(createdAtBase36, 36)) }
      : [];
  });
  if (versions.length === 0) return undefined;
  return (todo) => versions.some(({ version, createdAt }) => version === todo?.version && createdAt === todo.createdAt);
}
