import type { Todo } from '@todo-stack/shared-types';
import { type AppliedCommand, listPassedOccurrences } from '@todo-stack/shared-types/rules';
import { formatCount, quoteText } from '../../ui/text-format.ts';
import { listPhrases, type MessageContext, type NetChange, type Phrase } from './change-phrases.ts';

/** Above this many sentences, a message about several todos only counts them. */
const MAX_SENTENCES = 4;

interface DescribedChange {
  todo: Todo;
  phrase: Phrase;
}

/** The occurrences that a late completion passed over. `todo` is the series after that completion. */
export interface PassedDates {
  todo: Todo;
  count: number;
  latestDate: string;
}

/** One todo's quoted title, or a count such as "3 todos". */
export function formatTodoNames(todos: readonly Pick<Todo, 'description'>[]): string {
  const [first] = todos;
  return first && todos.length === 1 ? quoteText(first.description) : formatCount(todos.length, 'todo');
}

/** Describes the effect of `appliedCommands` from their `before` and `after`. Returns undefined if there is none. */
export function formatChangeMessage(
  appliedCommands: readonly AppliedCommand[],
  context: MessageContext,
): string | undefined {
  const allChanges = mergeByTodo(appliedCommands).flatMap(({ todo, change }) =>
    listPhrases(change, context).map((phrase) => ({ todo, phrase })),
  );
  // Making room for a todo may renumber its neighbors.
  const mainChanges = allChanges.filter(({ phrase }) => phrase.verb !== 'Reordered');
  const changes = mainChanges.length > 0 ? mainChanges : allChanges;
  const todos = [...new Set(changes.map(({ todo }) => todo))];
  if (todos.length === 0) return undefined;
  const groups = [...Map.groupBy(changes, ({ phrase }) => getGroupKey(phrase, todos.length)).values()];
  if (todos.length > 1 && groups.length > MAX_SENTENCES) return `Changed ${formatTodoNames(todos)}`;
  const sentences = groups.map((group, index) =>
    formatSentences(group, todos.length === 1 && index > 0 ? 'it' : formatTodoNames(group.map(({ todo }) => todo))),
  );
  return [...sentences, ...formatPassedDates(listPassedDates(appliedCommands), context)].join('. ');
}

export function listPassedDates(appliedCommands: readonly AppliedCommand[]): PassedDates[] {
  return appliedCommands.flatMap(({ command, before, after }) => {
    if (command.type !== 'complete' || !before || !after) return [];
    const dates = listPassedOccurrences(before, after, Date.parse(command.at ?? after.updatedAt));
    const latestDate = dates.at(-1);
    return latestDate ? { todo: after, count: dates.length, latestDate } : [];
  });
}

function mergeByTodo(appliedCommands: readonly AppliedCommand[]): { todo: Todo; change: NetChange }[] {
  const groups = Map.groupBy(appliedCommands, ({ todo }) => `${todo.id} ${todo.createdAt}`);
  return [...groups.values()].flatMap((commands) => {
    const [first] = commands;
    if (!first) return [];
    const change = {
      before: first.before,
      after: commands.at(-1)?.after,
      commandTypes: commands.map(({ command }) => command.type),
      subtaskChanges: commands.flatMap(({ subtaskChanges }) => subtaskChanges),
    };
    return { todo: first.before ?? first.todo, change };
  });
}

/** Todos that move to the same day keep their own times, and share one sentence. */
function getGroupKey({ verb, complement, day }: Phrase, todoCount: number): string {
  return `${verb} ${(todoCount > 1 && day) || complement}`;
}

function formatSentences(group: readonly DescribedChange[], name: string): string {
  const phrases = group.map(({ phrase }) => phrase);
  const [first] = phrases;
  const subtaskCount = phrases.reduce((sum, phrase) => sum + (phrase.subtaskCount ?? 0), 0);
  const isSameComplement = phrases.every(({ complement }) => complement === first?.complement);
  const words = [
    first?.verb,
    name,
    subtaskCount > 0 && `and ${formatCount(subtaskCount, 'subtask')}`,
    isSameComplement ? first?.complement : `to ${first?.day}`,
  ];
  return [words.filter(Boolean).join(' '), ...formatNotes(group)].join('. ');
}

/** A note that applies to only some todos of `group` names them. */
function formatNotes(group: readonly DescribedChange[]): string[] {
  const byNote = [...Map.groupBy(group, ({ phrase }) => phrase.note)].filter(([note]) => note);
  if (byNote.length >= MAX_SENTENCES) return [];
  return byNote.map(([note = '', changes]) =>
    changes.length === group.length ? note : `${note} (${formatTodoNames(changes.map(({ todo }) => todo))})`,
  );
}

function formatPassedDates(passed: readonly PassedDates[], { formatDate }: MessageContext): string[] {
  const [first] = passed;
  if (!first) return [];
  const dateCount = passed.reduce((sum, { count }) => sum + count, 0);
  return [`Passed over: ${dateCount === 1 ? formatDate(first.latestDate) : formatCount(dateCount, 'date')}`];
}
