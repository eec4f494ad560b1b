import { DAY_MS, type TimeZone, type Todo } from '@todo-stack/shared-types';
import { listFutureOccurrences } from '@todo-stack/shared-types/rules';

/** A todo, or a read-only copy (`isLater`) that represents one of its future occurrences. */
export type Occurrence = Todo & { isLater?: true };

/** The list and the calendar each request their own date range. */
const MAX_CACHED_RANGES = 4;

// Cached by todo, since todos are immutable and expanding a recurrence rule is slow.
const occurrenceCache = new WeakMap<Todo, Map<string, Occurrence[]>>();

/** Lists the future occurrences of `todo` in the `count` days from `first`, in the user's `zone`. */
export function listOccurrencesInRange(
  todo: Todo,
  zone: TimeZone,
  { today, first, count }: { today: number; first: number; count: number },
): Occurrence[] {
  const key = `${zone.name} ${today} ${first}`;
  const ranges = occurrenceCache.get(todo) ?? new Map<string, Occurrence[]>();
  const cached = ranges.get(key);
  if (cached) return cached;
  const end = first + count * DAY_MS;
  // The range is padded by two days at each end, since the series' time zone may differ from `zone`.
  const occurrences = listFutureOccurrences(todo, {
    now: Date.now(),
    from: first - 2 * DAY_MS,
    before: end + 2 * DAY_MS,
  }).flatMap((dueDate): Occurrence[] => {
    const day = zone.parseDay(dueDate) ?? end;
    return day >= first && day < end ? [{ ...todo, dueDate, isLater: true }] : [];
  });
  if (ranges.size === MAX_CACHED_RANGES) ranges.clear();
  occurrenceCache.set(todo, ranges.set(key, occurrences));
  return occurrences;
}
