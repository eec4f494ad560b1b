export const PERIODS = ['day', 'week', 'month'] as const;
export type Period = (typeof PERIODS)[number];

/** What one client may use. A user's sign-in is one client, and each of their API keys another. */
export interface Plan {
  /** Sustained requests a second. */
  rate: number;
  /** Requests that may be made at once after a pause. */
  burst: number;
  /** Requests in each period. */
  quota: number;
  /** Periods start at midnight UTC, and weeks on Monday. */
  period: Period;
}
