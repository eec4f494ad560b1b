import { Component, computed, inject, resource } from '@angular/core';
import { PRIORITIES, routes, Subscription } from '@todo-stack/shared-types';
import { hasTag } from '@todo-stack/shared-types/rules';
import { Api } from '../../platform/api/api';
import { PushDevice } from '../../state/account/push-device';
import { TodoActions } from '../../state/actions/todo-actions';
import { FieldActions } from '../../state/edits/field-actions';
import { Members } from '../../state/lists/members';
import { Categories } from '../../state/todos/categories';
import { TodoStore } from '../../state/todos/todo-store';
import { SelectChip } from '../../ui/select-chip';
import { capitalize } from '../../ui/text-format';
import { NamePicker } from '../pickers/name-picker';
import { ReminderDeliveryWarning } from '../reminders/reminder-delivery-warning';
import { DateChip } from './date-chip';
import { DeadlineChips } from './deadline-chips';
import { EditedTodo } from './edited-todo';
import { FieldChip } from './field-chip';
import { Links } from './links';
import { Notes } from './notes';
import { ReminderChip } from './reminder-chip';
import { RepeatChip } from './repeat-chip';
import { TypedText } from './typed-text';

/** A todo's fields: the title and notes edited inline, and a chip for each other field. */
@Component({
  selector: 'app-todo-fields',
  imports: [
    DateChip,
    DeadlineChips,
    FieldChip,
    Links,
    NamePicker,
    Notes,
    ReminderChip,
    ReminderDeliveryWarning,
    RepeatChip,
    SelectChip,
    TypedText,
  ],
  templateUrl: './todo-fields.html',
  styles: `
    :host { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 0.75rem 0.875rem; }
    .circle { margin-top: 0.5625rem; }
    textarea { max-height: 12rem; font-size: 1.25rem; font-weight: 600; letter-spacing: -0.01em; line-height: 1.35; }
    .done { color: var(--muted); text-decoration: line-through; }
    .rest { grid-column: 2; gap: 0.75rem; }
    .invalid { color: var(--danger); font-weight: 500; }
    @media (max-width: 599px) { .rest { grid-column: 1 / -1; } }
  `,
})
export class TodoFields {
  protected readonly edited = inject(EditedTodo);
  protected readonly categories = inject(Categories);
  protected readonly fieldActions = inject(FieldActions);
  protected readonly todoActions = inject(TodoActions);
  private readonly members = inject(Members);
  private readonly store = inject(TodoStore);
  private readonly api = inject(Api);
  private readonly push = inject(PushDevice);

  private readonly listId = computed(() => this.edited.todo().listId);
  protected readonly capitalize = capitalize;
  protected readonly priorities = [...PRIORITIES].reverse().map((value) => ({ value, label: capitalize(value) }));
  protected readonly lists = computed(() =>
    this.store.getWritableListIds().map((id) => ({ value: id ?? '', label: this.store.getListName(id) })),
  );
  /** Includes the current assignee, who may be a viewer by now. */
  protected readonly assigneeOptions = computed(() => {
    const { listId, assignee } = this.edited.todo();
    const ids = new Set([...this.members.getAssignable(listId).map(({ id }) => id), assignee ?? '']);
    const options = [...ids].map((value) => ({ value, label: this.members.getDisplayName(listId, value) ?? '' }));
    return [{ value: '', label: 'Nobody' }, ...options.filter(({ label }) => label)];
  });
  protected readonly assignee = computed(() => this.members.getDisplayName(this.listId(), this.edited.todo().assignee));
  protected readonly hasReminder = computed(() => !!(this.edited.todo().remindBefore ?? this.edited.todo().remindAt));
  protected readonly subscriptions = resource({
    params: () => (this.hasReminder() ? { after: this.push.subscriptionId() } : undefined),
    loader: () => this.api.list(routes.listSubscriptions, Subscription, {}),
  });

  /** A series stays open, so its checkbox must be cleared although `done` does not change. */
  protected toggleDone(checkbox: HTMLInputElement): void {
    this.todoActions.toggleDone([this.edited.todo()]);
    checkbox.checked = this.edited.todo().done;
  }

  protected setPriority(value: string): void {
    this.fieldActions.setPriority([this.edited.todo()], PRIORITIES.find((priority) => priority === value) ?? 'normal');
  }

  protected toggleTag(tag: string): void {
    const todo = this.edited.todo();
    this.fieldActions.setTag([todo], tag, !hasTag(todo, tag));
  }
}
