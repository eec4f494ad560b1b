import { computed, signal } from '@angular/core';
import { type FieldErrors, getFieldErrors, getUserMessage } from '@todo-stack/sdk';

/** The state of a form's request: whether it is in flight, and the errors that it returned. */
export class Submission {
  private readonly failure = signal<unknown>(undefined);

  readonly busy = signal(false);
  readonly errors = computed<FieldErrors>(() => getFieldErrors(this.failure()));
  /** A failure that belongs to no field. */
  readonly message = computed(() =>
    this.failure() && Object.keys(this.errors()).length === 0 ? getUserMessage(this.failure()) : undefined,
  );

  /** Does nothing while an earlier request is in flight, so a form need not disable the button that has the focus. */
  async run(request: () => Promise<void>): Promise<void> {
    if (this.busy()) return;
    this.busy.set(true);
    this.failure.set(undefined);
    try {
      await request();
    } catch (error) {
      this.failure.set(error);
    } finally {
      this.busy.set(false);
    }
  }
}
