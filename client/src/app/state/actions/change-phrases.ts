import type { EditableField, Todo } from '@todo-stack/shared-types';
import { type AppliedCommand, hasTag, listChangedFields, type TodoChange } from '@todo-stack/shared-types/rules';
import { formatCount, quoteText } from '../../ui/text-format.ts';

/** The net effect of an action's commands on one todo. */
export interface NetChange extends TodoChange {
  commandTypes: AppliedCommand['command']['type'][];
  subtaskChanges: TodoChange[];
}

/** Provides the names and dates that a message contains. */
export interface MessageContext {
  formatDate(date: string): string;
  formatDay(date: string): string;
  getListName(listId: string | undefined): string;
  getParentTitle(todo: Todo): string | undefined;
  getAssigneeName(todo: Todo): string | undefined;
  /** Whether other members get the reminders of `todo` too. */
  remindsEveryone(todo: Todo): boolean;
}

/** A sentence without its object, which is a title or a count that goes between `verb` and `complement`. */
export interface Phrase {
  verb: string;
  complement?: string;
  /** For a new due date, its day without the time. */
  day?: string;
  /** How many subtasks had the same change. */
  subtaskCount?: number;
  /** A sentence that follows. */
  note?: string;
}

type FieldDescriber = (before: Todo, after: Todo, context: MessageContext) => Phrase | Phrase[];

const FIELD_DESCRIBERS: Record<Exclude<EditableField, 'done'>, FieldDescriber> = {
  description: (_, { description }) => ({ verb: 'Renamed', complement: `to ${quoteText(description)}` }),
  priority: (_, { priority }) => ({ verb: 'Gave', complement: `${priority} priority` }),
  dueDate: (before, after, { formatDate, formatDay }) =>
    after.dueDate
      ? {
          verb: 'Moved',
          complement: `to ${formatDate(after.dueDate)}`,
          day: formatDay(after.dueDate),
          note: describeMoveScope(before, after),
        }
      : { verb: 'Took the date off' },
  notes: (_, { notes }) => ({ verb: notes ? 'Changed the notes of' : 'Took the notes off' }),
  category: (before, { category }) =>
    category
      ? { verb: 'Put', complement: `in #${category}` }
      : { verb: 'Took', complement: `out of #${before.category}` },
  remindAt: (_, { remindAt }, { formatDate }) =>
    remindAt ? { verb: 'Gave', complement: `a reminder: ${formatDate(remindAt)}` } : { verb: 'Took a reminder off' },
  remindBefore: (before, { remindBefore = [] }) =>
    remindBefore.every((minutes) => before.remindBefore?.includes(minutes))
      ? { verb: 'Took a reminder off' }
      : { verb: 'Gave', complement: 'a reminder' },
  repeat: (before, after) => {
    if (!after.repeat) return { verb: 'Stopped repeating' };
    return before.repeat ? { verb: 'Changed the repeat of' } : { verb: 'Made', complement: 'repeat' };
  },
  parentId: (before, after, { getParentTitle }) => {
    const title = getParentTitle(after.parentId ? after : before);
    const parentName = title === undefined ? 'another todo' : quoteText(title);
    return { verb: 'Moved', complement: `${after.parentId ? 'under' : 'out of'} ${parentName}` };
  },
  position: () => ({ verb: 'Reordered' }),
  assignee: (_, after, { getAssigneeName }) => ({
    verb: 'Assigned',
    complement: `to ${getAssigneeName(after) ?? 'nobody'}`,
  }),
  tags: (before, after) => {
    const [added, removed] = [formatMissingTags(after, before), formatMissingTags(before, after)];
    if (!added && !removed) return { verb: 'Changed the tags of' };
    return [
      ...(added ? [{ verb: 'Tagged', complement: added }] : []),
      ...(removed ? [{ verb: `Took ${removed} off` }] : []),
    ];
  },
  snoozedUntil: (_, after, { formatDate, remindsEveryone }) =>
    after.snoozedUntil
      ? {
          verb: 'Snoozed',
          complement: remindsEveryone(after) ? 'for everyone' : undefined,
          note: `Next: ${formatDate(after.snoozedUntil)}`,
        }
      : { verb: 'Ended the snooze of' },
  deadline: (_, { deadline }, { formatDate }) =>
    deadline ? { verb: 'Gave', complement: `a deadline: ${formatDate(deadline)}` } : { verb: 'Took the deadline off' },
  duration: (_, { duration }) =>
    duration ? { verb: 'Gave', complement: formatCount(duration, 'minute') } : { verb: 'Took the duration off' },
};

/** The fields that follow a new due date or a completion, and are not mentioned beside it. */
const DATE_DEPENDENT_FIELDS: readonly EditableField[] = ['remindAt', 'snoozedUntil', 'deadline'];

/** Returns a phrase for each difference between the `before` and `after` of `change`. */
export function listPhrases(change: NetChange, context: MessageContext): Phrase[] {
  const { before, after, subtaskChanges } = change;
  if (!after) {
    const subtaskCount = subtaskChanges.filter((subtask) => !subtask.after).length;
    return before ? [{ verb: 'Deleted', subtaskCount }] : [];
  }
  const listComplement = `to ${context.getListName(after.listId)}`;
  if (!before)
    return [
      { verb: 'Added', complement: listComplement, note: after.dueDate && `Due: ${context.formatDate(after.dueDate)}` },
    ];

  const completionPhrase = describeCompletion({ ...change, before, after }, context);
  const isInOtherList = before.listId !== after.listId;
  const fields = listChangedFields(before, after);
  function isImplied(field: EditableField): boolean {
    if (field === 'position') return fields.length > 1 || isInOtherList;
    // A move to a shared list adds an offset to the same time.
    if (field === 'dueDate') return completionPhrase !== undefined || !change.commandTypes.includes('edit');
    if (field === 'repeat') return fields.includes('dueDate') && Boolean(before?.repeat && after?.repeat);
    return DATE_DEPENDENT_FIELDS.includes(field) && (fields.includes('dueDate') || completionPhrase !== undefined);
  }
  return [
    ...(completionPhrase ? [completionPhrase] : []),
    ...(isInOtherList ? [{ verb: 'Moved', complement: listComplement, subtaskCount: subtaskChanges.length }] : []),
    ...fields.flatMap((field) =>
      field === 'done' || isImplied(field) ? [] : FIELD_DESCRIBERS[field](before, after, context),
    ),
  ];
}

function describeCompletion(
  { before, after, commandTypes, subtaskChanges }: NetChange & { before: Todo; after: Todo },
  { formatDate }: MessageContext,
): Phrase | undefined {
  const countSubtasks = (done: boolean): number =>
    subtaskChanges.filter((subtask) => subtask.before?.done !== done && subtask.after?.done === done).length;
  const dueText = after.repeat && after.dueDate && formatDate(after.dueDate);
  if (commandTypes.includes('reopen'))
    return { verb: 'Reopened', subtaskCount: countSubtasks(false), note: dueText && `Due: ${dueText}` };
  if (!commandTypes.includes('complete') && !commandTypes.includes('skip')) return undefined;
  const verb = commandTypes.includes('skip') ? 'Skipped' : 'Completed';
  if (after.done) return { verb, subtaskCount: countSubtasks(true), note: before.repeat && 'The series has ended' };
  const reopenedCount = countSubtasks(false);
  const subtaskText = reopenedCount > 0 ? `, with ${formatCount(reopenedCount, 'subtask')} open again` : '';
  return { verb, note: dueText && `Next: ${dueText}${subtaskText}` };
}

function describeMoveScope(before: Todo, after: Todo): string | undefined {
  if (!before.repeat || !after.repeat) return undefined;
  if (listChangedFields(before, after).includes('repeat')) return 'Later dates follow';
  return after.repeat.from === 'due' ? 'Later dates stay' : undefined;
}

/** The tags of `todo` that `other` lacks. */
function formatMissingTags(todo: Todo, other: Todo): string {
  return (todo.tags ?? []).flatMap((tag) => (hasTag(other, tag) ? [] : `@${tag}`)).join(' ');
}
