// The rules of repeating todos. They are pure, so that the API and the app compute the same dates. This is a separate
// entry point so that a cold start loads it only when needed.

export { buildCalendarSeries, type CalendarRun, type CalendarSeries } from './calendar.ts';
export {
  findOccurrenceOnDay,
  getDueDateAfterSkip,
  getNextDueDate,
  isDueDateAfter,
  listUpcomingDueDates,
} from './next-occurrence.ts';
export { normalizeRepeat } from './normalize.ts';
export { computeRemindAt, computeReminderLead } from './reminder.ts';
export { resolveRepeat } from './resolve.ts';
export { RepeatError } from './rule.ts';
