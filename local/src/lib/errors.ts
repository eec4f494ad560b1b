/** An error that the user can fix. The command line prints its message without a stack trace. */
export class UserError extends Error {}

export function getErrorCode(error: unknown): unknown {
  return error instanceof Object && 'code' in error ? error.code : undefined;
}

export function getErrorMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
