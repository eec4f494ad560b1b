import {
  collectFieldErrors,
  collectNestedErrors,
  getProblemCode,
  isProblemReason,
  type ProblemCode,
  type ProblemReason,
} from '@todo-stack/shared-types';
import type { BaseIssue } from 'valibot';

export interface ApiErrorExtras {
  fieldErrors?: Record<string, string>;
  headers?: Record<string, string>;
}

const API_ERROR_BRAND = Symbol.for('todo-stack.ApiError');

/** An error whose message is meant for the caller. Any other error is logged and never shown. */
export class ApiError extends Error {
  readonly [API_ERROR_BRAND] = true;
  readonly code: ProblemCode;
  readonly reason: ProblemReason;
  readonly extras: ApiErrorExtras;

  constructor(reason: ProblemReason, detail: string, extras: ApiErrorExtras = {}) {
    super(detail);
    this.code = getProblemCode(reason);
    this.reason = reason;
    this.extras = extras;
  }

  /** Each lazily loaded file of a bundle has its own copy of this class, so `instanceof` compares a global symbol. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Error && API_ERROR_BRAND in value;
  }
}

export function invalid(fieldErrors: Record<string, string>): ApiError {
  const detail = Object.entries(fieldErrors).map(([field, message]) => `${field}: ${message}`);
  return new ApiError('validation_failed', detail.join('; '), { fieldErrors });
}

/** Converts a schema's issues to an error. An issue within a field is keyed by its path, like `tags[0]`. */
export function toValidationError(issues: readonly BaseIssue<unknown>[]): ApiError {
  const nestedErrors = collectNestedErrors(issues);
  const nestedFields = Object.keys(nestedErrors).map((path) => path.split(/[.[]/)[0]);
  const otherErrors = Object.entries(collectFieldErrors(issues)).filter(([field]) => !nestedFields.includes(field));
  return invalid({ ...Object.fromEntries(otherErrors), ...nestedErrors });
}

export function notFound(resource: string): ApiError {
  const reason = `${resource.replaceAll(' ', '_')}_not_found`;
  return new ApiError(isProblemReason(reason) ? reason : 'not_found', `There is no such ${resource}.`);
}

export function createAccountDeletingError(): ApiError {
  const headers = { 'retry-after': '2' };
  return new ApiError('account_deleting', 'The account is being purged, and would lose this change.', { headers });
}

export function createReusedIdError(): ApiError {
  return new ApiError(
    'command_id_reused',
    'This command id was already used with other content. Give each new command a new id.',
  );
}
