import type { Schedule } from '@todo-stack/shared-types/rules';
import type { Clock } from '../../state/clock/clock';
import { capitalize } from '../../ui/text-format';

/** Like "1 h 30 min". */
export function formatDuration(minutes: number): string {
  const [hours, remainder] = [Math.floor(minutes / 60), minutes % 60];
  return [hours > 0 && `${hours} h`, remainder > 0 && `${remainder} min`].filter(Boolean).join(' ');
}

/** The caller supplies `repeatText`, since `describeRepeat` is in a lazily loaded chunk. */
export function formatSchedule(
  { dueDate = '', duration }: Schedule,
  repeatText: string | undefined,
  clock: Clock,
): string {
  const dateText = clock.formatDateTime(dueDate) + (duration ? `, for ${formatDuration(duration)}` : '');
  return repeatText ? `${capitalize(repeatText)}, from ${dateText}` : dateText;
}
