import { formatCount } from '../../ui/text-format';

const UNITS = [
  ['week', 10_080],
  ['day', 1440],
  ['hour', 60],
] as const;

/** The preset reminder lead times, in minutes before the due time. */
export const LEAD_TIMES: readonly number[] = [0, 10, 30, 60, 120, 1440, 2880, 10_080];

/** Returns, for example, "At the time" or "30 minutes before". */
export function formatLeadTime(minutes: number): string {
  if (minutes === 0) return 'At the time';
  const [unit, size] = UNITS.find(([, unitMinutes]) => minutes % unitMinutes === 0) ?? ['minute', 1];
  return `${formatCount(minutes / size, unit)} before`;
}
