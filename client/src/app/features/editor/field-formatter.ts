import { Injectable, inject } from '@angular/core';
import { type EditableField, getQualifiedTodoId, type Todo } from '@todo-stack/shared-types';
import { Clock } from '../../state/clock/clock';
import { Members } from '../../state/lists/members';
import { TodoStore } from '../../state/todos/todo-store';
import { capitalize, formatCount } from '../../ui/text-format';
import { formatLeadTime } from '../shared/lead-times';
import { formatRepeatText } from './repeat-text';

type FieldValues = Required<Pick<Todo, EditableField>>;

interface FieldDisplay<Value> {
  label: string;
  format(value: Value, listId: string | undefined): string;
}

/** The label of each field and the text of its values, for the history, the conflict panel and error messages. */
@Injectable({ providedIn: 'root' })
export class FieldFormatter {
  private readonly clock = inject(Clock);
  private readonly members = inject(Members);
  private readonly store = inject(TodoStore);

  private readonly formatDate = (date: string): string => this.clock.formatDateTime(date);
  private readonly displays: { [Field in EditableField]: FieldDisplay<FieldValues[Field]> } = {
    description: { label: 'Title', format: String },
    priority: { label: 'Priority', format: capitalize },
    dueDate: { label: 'Due date', format: this.formatDate },
    notes: { label: 'Notes', format: String },
    category: { label: 'Category', format: String },
    done: { label: 'Done', format: (done) => (done ? 'Yes' : 'No') },
    remindAt: { label: 'Reminder', format: this.formatDate },
    repeat: { label: 'Repeat', format: (repeat) => capitalize(formatRepeatText(repeat)) },
    parentId: {
      label: 'Subtask of',
      format: (id, listId) => this.store.byKey().get(getQualifiedTodoId({ id, listId }))?.description ?? 'Another todo',
    },
    position: { label: 'Position', format: String },
    assignee: {
      label: 'Assigned to',
      format: (userId, listId) => this.members.getDisplayName(listId, userId) ?? 'A former member',
    },
    tags: { label: 'Tags', format: (tags) => tags.join(', ') },
    remindBefore: { label: 'Reminders', format: (leadTimes) => leadTimes.map(formatLeadTime).join(', ') },
    snoozedUntil: { label: 'Snoozed until', format: this.formatDate },
    deadline: { label: 'Deadline', format: this.formatDate },
    duration: { label: 'Duration', format: (minutes) => formatCount(minutes, 'minute') },
  };

  getLabel(field: EditableField): string {
    return this.displays[field].label;
  }

  formatValue<Field extends EditableField>(
    field: Field,
    value: FieldValues[Field] | null | undefined,
    listId: string | undefined,
  ): string {
    return value === undefined || value === null ? 'None' : this.displays[field].format(value, listId);
  }
}
