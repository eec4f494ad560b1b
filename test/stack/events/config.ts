/** The second configuration that suites share: immediate archiving, a low e-mail cap, and closed sign-up. */
export const ARCHIVING_CONFIG = {
  archiveAfterDays: 0,
  email: { from: 'todo@example.com', dailyCap: 3 },
  signUp: 'closed',
  mfa: 'required',
  signInDays: 90,
};
