// Separate from the commands' schemas, which a function that only reads must not build at its cold start.

export const COMMAND_LIMITS = {
  /** The maximum number of commands in one request. */
  count: 100,
  /** This many commands count as one request against the plan. */
  perRequest: 10,
  /** A command id is deduplicated for `days` days, and for up to `changes` later changes to its todo. */
  days: 30,
  changes: 20,
  /** A list's categories, or a user's filters, deduplicate the ids of this many of their latest commands. */
  receipts: 500,
} as const;
