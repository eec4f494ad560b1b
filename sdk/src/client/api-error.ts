import { PROBLEMS, Problem, type ProblemCode } from '@todo-stack/shared-types';
import * as v from 'valibot';

export type FieldErrors = Partial<Record<string, string>>;

/** A failed request. Its message is a sentence for the user. */
export class ApiError extends Error {
  /** Undefined if the response did not come from the API itself. */
  readonly problem: Problem | undefined;
  readonly fieldErrors: FieldErrors;

  constructor(message: string, problem?: Problem, fieldErrors: FieldErrors = problem?.fieldErrors ?? {}) {
    super(message);
    this.problem = problem;
    this.fieldErrors = fieldErrors;
  }
}

/** The gateway's own errors have no CORS headers, so a browser cannot tell them from a lost connection. */
export function createNetworkError(): ApiError {
  const isOffline = 'onLine' in navigator && !navigator.onLine;
  return new ApiError(isOffline ? 'You are offline.' : 'The server could not be reached.');
}

/** For a command whose outcome is `unknown`. */
export function createUnavailableError(): ApiError {
  const [status, title] = PROBLEMS.unavailable;
  const detail = 'The server cannot save changes just now.';
  return new ApiError(detail, { type: 'about:blank', title, status, detail, code: 'unavailable', requestId: '' });
}

const MESSAGES: Partial<Record<string, string>> = {
  rate_limited: 'Too many requests. Wait a moment and try again.',
  quota_exceeded: 'Your requests for this period are used up.',
} satisfies Partial<Record<ProblemCode, string>>;

export async function parseErrorResponse(response: Response): Promise<ApiError> {
  const problem: unknown = await response.json().catch(() => undefined);
  if (v.is(Problem, problem)) return new ApiError(MESSAGES[problem.code] ?? problem.detail, problem);
  if (response.type === 'error') return createNetworkError();
  return new ApiError(`The server answered with error ${response.status}.`);
}

export function hasCode(error: unknown, ...codes: ProblemCode[]): boolean {
  return error instanceof ApiError && codes.some((code) => code === error.problem?.code);
}

export function getUserMessage(error: unknown): string {
  return error instanceof ApiError ? error.message : 'Something went wrong.';
}

export function getFieldErrors(error: unknown): FieldErrors {
  return error instanceof ApiError ? error.fieldErrors : {};
}
