import { computed, Injectable, inject } from '@angular/core';
import { getQualifiedTodoId, REMINDER_DISPLAY_MS, type Todo } from '@todo-stack/shared-types';
import { Device } from '../device/device';

/** Identifies a todo even after a move to another list. */
export function getDismissalKey({ id, createdAt }: Todo): string {
  return `${id} ${createdAt}`;
}

/** Which reminders and assignments have been dismissed on this device. */
@Injectable({ providedIn: 'root' })
export class Dismissals {
  private readonly device = inject(Device);
  private readonly dismissalTimes = computed(() => this.device.metadata().dismissed ?? {});

  /** The dismissal keys of the assigned todos that are not new. Undefined until it is first set. */
  readonly seenAssignments = computed(() => this.device.metadata().seenAssignments, {
    equal: (a, b) => JSON.stringify(a) === JSON.stringify(b),
  });

  isDismissed(todo: Todo, reminderTime: number): boolean {
    // Version 0.1.0 stored dismissals under the qualified id.
    return [getDismissalKey(todo), getQualifiedTodoId(todo)].some(
      (key) => Date.parse(this.dismissalTimes()[key] ?? '') >= reminderTime,
    );
  }

  /** Dismisses every reminder of `todo` up to `reminderTime`. */
  dismiss(todo: Todo, reminderTime: number): void {
    const recentEntries = Object.entries(this.dismissalTimes()).filter(
      ([, time]) => Date.parse(time) > Date.now() - REMINDER_DISPLAY_MS,
    );
    const dismissed = {
      ...Object.fromEntries(recentEntries),
      [getDismissalKey(todo)]: new Date(reminderTime).toISOString(),
    };
    void this.device.update({ facts: { dismissed } });
  }

  setSeenAssignments(seenAssignments: string[]): void {
    void this.device.update({ facts: { seenAssignments } });
  }
}
