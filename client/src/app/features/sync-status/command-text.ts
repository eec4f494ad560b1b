import type { AnyStep } from '@todo-stack/sdk';
import type { WritableRecord } from '@todo-stack/shared-types';
import { capitalize, quoteText } from '../../ui/text-format';

export function formatCommandTitle(step: AnyStep): string {
  const { type } = step.command;
  const subject = 'todo' in step ? quoteText(step.todo.description) : formatRecordName(step.record);
  return `${type === 'edit' ? 'Change' : capitalize(type)} ${subject}`;
}

function formatRecordName(record: WritableRecord): string {
  switch (record.kind) {
    case 'filter':
      return `the search ${quoteText(record.name)}`;
    case 'category':
      return `the category ${quoteText(record.name)}`;
  }
}

/** Returns the command's full title and notes, so that the user can copy them before discarding the command. */
export function getCommandText(command: AnyStep['command']): string {
  if ('kind' in command) return '';
  const fields = command.type === 'add' ? command.todo : command.type === 'edit' ? command.set : undefined;
  return [fields?.description, fields?.notes].filter(Boolean).join('\n');
}
