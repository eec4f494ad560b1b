import * as v from 'valibot';

// Google does not document this format, so a schedule with any other key goes into the notes.
const Schedule = v.strictObject({
  first_instance_date: v.optional(v.unknown()),
  time_zone: v.optional(v.string()),
  interval: v.strictObject({
    interval_multiplier: v.optional(v.number(), 1),
    daily: v.optional(v.strictObject({})),
    weekly: v.optional(v.strictObject({ day_of_week: v.optional(v.array(v.string())) })),
    monthly: v.optional(v.strictObject({ day_of_month: v.optional(v.number()) })),
    yearly: v.optional(v.strictObject({})),
  }),
});

/** Converts a Google Tasks schedule to an RRULE. Returns undefined for an unsupported schedule. */
export function readTakeoutRule(schedule: unknown): { rule: string } | undefined {
  const { success, output } = v.safeParse(Schedule, schedule);
  if (!success) return undefined;
  const { interval_multiplier: interval, ...frequency } = output.interval;
  const parts = {
    FREQ: Object.keys(frequency).join().toUpperCase(),
    INTERVAL: interval === 1 ? undefined : interval,
    BYDAY: frequency.weekly?.day_of_week?.map((day) => day.slice(0, 2)).join(),
    BYMONTHDAY: frequency.monthly?.day_of_month,
  };
  const ruleParts = Object.entries(parts).flatMap(([name, value]) => (value ? `${name}=${value}` : []));
  return { rule: ruleParts.join(';') };
}
