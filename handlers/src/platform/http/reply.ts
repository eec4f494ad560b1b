import { PROBLEMS, type Problem } from '@todo-stack/shared-types';
import { ApiError } from '../api-error.ts';
import { isTransient } from '../aws/failures.ts';

/** Lambda rejects a response over 6 MiB of JSON. 64 KiB is reserved for headers. */
export const MAX_REPLY_BYTES = 6 * 1024 * 1024 - 64 * 1024;

export interface Reply {
  statusCode: number;
  headers: Record<string, string>;
  body?: string;
  isBase64Encoded?: boolean;
}

export function json(statusCode: number, value: unknown, headers: Record<string, string> = {}): Reply {
  return { statusCode, headers: { 'content-type': 'application/json', ...headers }, body: JSON.stringify(value) };
}

export function empty(statusCode: number, headers: Record<string, string> = {}): Reply {
  return { statusCode, headers };
}

/** Returns the size of `text` in Lambda's response, where the body is a JSON string and so is escaped again. */
export function countReplyBytes(text: string): number {
  return Buffer.byteLength(JSON.stringify(text)) - 2;
}

export function createUnavailableError(): ApiError {
  return new ApiError('unavailable', 'The service is busy or out of reach. Try again shortly.', {
    headers: { 'retry-after': '1' },
  });
}

/** Maps any error to the `ApiError` that the caller sees. */
export function toApiError(error: unknown): ApiError {
  if (error instanceof ApiError) return error;
  if (isTransient(error)) return createUnavailableError();
  return new ApiError('internal_error', 'Something went wrong. The request id finds it in the logs.');
}

export function toProblem({ code, reason, message, extras }: ApiError, requestId: string): Problem {
  const [status, title] = PROBLEMS[code];
  const { fieldErrors } = extras;
  return {
    type: `urn:todo-stack:problem:${code}`,
    title,
    status,
    detail: message,
    code,
    reason,
    requestId,
    fieldErrors,
  };
}

export function buildProblemReply(error: ApiError, requestId: string): Reply {
  const problem = toProblem(error, requestId);
  const { status } = problem;
  return json(status, problem, {
    'content-type': 'application/problem+json',
    ...(status === 401 && { 'www-authenticate': 'Bearer error="invalid_token"' }),
    ...error.extras.headers,
  });
}
