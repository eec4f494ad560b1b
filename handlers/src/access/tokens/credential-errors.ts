/** API Gateway caches the resulting denial. Any other error is a 500, which is not cached. */
export class InvalidCredentialError extends Error {}

/** The credential is authentic but has expired. */
export class ExpiredCredentialError extends InvalidCredentialError {}
