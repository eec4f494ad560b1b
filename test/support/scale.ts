/** `FULL=1` gives each long test its full count. */
export const isFullRun = Boolean(process.env.FULL);

/** Returns `fullCount` in a full run, and otherwise `quickCount`, which defaults to a tenth of it. */
export function scaleCount(fullCount: number, quickCount = Math.ceil(fullCount / 10)): number {
  return isFullRun ? fullCount : quickCount;
}
