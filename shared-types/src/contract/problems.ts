import * as v from 'valibot';

/** Every error code of the API, with its status and title. Codes never change meaning. */
export const PROBLEMS = {
  malformed_body: [400, 'Malformed body'],
  invalid_cursor: [400, 'Invalid cursor'],
  unauthenticated: [401, 'Not authenticated'],
  credential_expired: [401, 'Credential expired'],
  key_revoked: [401, 'API key revoked'],
  account_deleted: [401, 'Account deleted'],
  missing_scope: [403, 'Missing scope'],
  missing_role: [403, 'Missing role'],
  account_disabled: [403, 'Account disabled'],
  not_available: [403, 'Not available on this deployment'],
  not_found: [404, 'Not found'],
  conflict: [409, 'Conflict'],
  limit_reached: [409, 'Limit reached'],
  account_deleting: [409, 'Account is being deleted'],
  precondition_failed: [412, 'Precondition failed'],
  too_large: [413, 'Too large'],
  validation_failed: [422, 'Validation failed'],
  unreadable_file: [422, 'Unreadable file'],
  ambiguous_dates: [422, 'Ambiguous dates'],
  rate_limited: [429, 'Rate limit exceeded'],
  quota_exceeded: [429, 'Quota exceeded'],
  internal_error: [500, 'Internal error'],
  unavailable: [503, 'Temporarily unavailable'],
} as const;
export type ProblemCode = keyof typeof PROBLEMS;

/** The exact causes of the codes that have several, each with its code. Reasons never change meaning. */
const CODES_BY_REASON = {
  todo_not_found: 'not_found',
  archived_todo_not_found: 'not_found',
  trashed_todo_not_found: 'not_found',
  list_not_found: 'not_found',
  member_not_found: 'not_found',
  invitation_not_found: 'not_found',
  user_not_found: 'not_found',
  key_not_found: 'not_found',
  subscription_not_found: 'not_found',
  delivery_not_found: 'not_found',
  import_not_found: 'not_found',
  route_not_found: 'not_found',
  schema_not_found: 'not_found',
  record_not_found: 'not_found',
  todo_moved: 'not_found',
  field_changed: 'conflict',
  todo_id_taken: 'conflict',
  record_id_taken: 'conflict',
  name_taken: 'conflict',
  command_id_reused: 'conflict',
  later_occurrence_closed: 'conflict',
  move_in_progress: 'conflict',
  owner_required: 'conflict',
  own_account: 'conflict',
  email_taken: 'conflict',
  user_enabled: 'conflict',
  user_disabled: 'conflict',
  subscription_inactive: 'conflict',
  list_limit: 'limit_reached',
  member_limit: 'limit_reached',
  invitation_limit: 'limit_reached',
  key_limit: 'limit_reached',
  subscription_limit: 'limit_reached',
  record_limit: 'limit_reached',
  live_disabled: 'not_available',
  no_user_pool: 'not_available',
  keys_disabled: 'not_available',
  origin_not_allowed: 'not_available',
  signed_out: 'credential_expired',
  invalid_json: 'malformed_body',
  body_not_object: 'malformed_body',
  body_too_large: 'too_large',
  file_too_large: 'too_large',
} as const satisfies Record<string, ProblemCode>;

/** A stable name for a problem's cause. A code that has no more exact cause is its own reason. */
export type ProblemReason = keyof typeof CODES_BY_REASON | ProblemCode;

export function isProblemReason(text: string): text is ProblemReason {
  return Object.hasOwn(CODES_BY_REASON, text) || isProblemCode(text);
}

function isProblemCode(text: string): text is ProblemCode {
  return Object.hasOwn(PROBLEMS, text);
}

export function getProblemCode(reason: ProblemReason): ProblemCode {
  return isProblemCode(reason) ? reason : CODES_BY_REASON[reason];
}

/** An RFC 9457 problem document. */
export const Problem = v.object({
  type: v.string(),
  title: v.string(),
  status: v.number(),
  detail: v.string(),
  // Any string is accepted, since a newer server may have more codes.
  code: v.pipe(v.string(), v.metadata({ enum: Object.keys(PROBLEMS) })),
  reason: v.optional(
    v.pipe(
      v.string(),
      v.metadata({
        description: 'A stable name for the exact cause, or else the code. Compare it in place of `detail`.',
        examples: Object.keys(CODES_BY_REASON),
      }),
    ),
  ),
  requestId: v.string(),
  fieldErrors: v.optional(v.record(v.string(), v.string())),
});
export type Problem = v.InferOutput<typeof Problem>;
