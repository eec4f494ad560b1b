import { Injectable, inject } from '@angular/core';
import { ApiError } from '@todo-stack/sdk';
import type { Todo } from '@todo-stack/shared-types';
import { type FieldPatch, resolveRemindBefore } from '@todo-stack/shared-types/rules';
import { Account } from '../../state/account/account';
import { TodoActions } from '../../state/actions/todo-actions';
import type { UndoEntry } from '../../state/actions/undo-history';
import { createLocalTodo, validateFields } from '../../state/changes/fields';
import { Clock } from '../../state/clock/clock';
import { getSortKey } from '../../state/todos/order';
import { Notices } from '../../ui/notices';
import { LineParser, type QuickAddLine } from './line-parser';

const MAX_LINES = 200;
const BULLET = /^(?:[-*+•–]|\d{1,3}[.)])\s+/;
/** A Markdown task's prefix. Captures the "x" of a completed one. */
const CHECKBOX = /^\s*(?:[-*+]\s+)?\[(?: |(x))\]\s+(?=\S)/i;

/** Returns the lines of a multi-line paste and cancels the event. Returns undefined for any other paste. */
export function interceptMultilinePaste(event: ClipboardEvent): string[] | undefined {
  const text = event.clipboardData?.getData('text/plain') ?? '';
  const lines = text.split(/[\r\n]+/).flatMap((line) => line.trim().replace(BULLET, '') || []);
  if (lines.length < 2) return undefined;
  event.preventDefault();
  return lines;
}

/** Creates todos from quick-add lines. */
@Injectable({ providedIn: 'root' })
export class TodoCreator {
  private readonly parser = inject(LineParser);
  private readonly actions = inject(TodoActions);
  private readonly account = inject(Account);
  private readonly clock = inject(Clock);
  private readonly notices = inject(Notices);

  /** Adds one todo per text, or adds none and shows the error. Fields parsed from a text override `defaults`. */
  async add(
    texts: readonly string[],
    line: Omit<QuickAddLine, 'text'>,
    defaults: FieldPatch,
  ): Promise<UndoEntry | undefined> {
    if (!this.parser.isLoaded()) await this.parser.load();
    try {
      if (texts.length > MAX_LINES) throw new ApiError(`Paste up to ${MAX_LINES} lines at a time, or import a file.`);
      const todos = texts.map((text) => this.buildTodo({ ...line, text }, defaults));
      return this.actions.add(todos.length > 1 ? this.assignPositions(todos) : todos);
    } catch (error) {
      this.notices.showError(texts.length > 1 ? 'No todo was added.' : 'The todo was not added.', error);
      return undefined;
    }
  }

  private buildTodo(line: QuickAddLine, defaults: FieldPatch): Todo {
    const [checkbox = '', doneMark] = CHECKBOX.exec(line.text) ?? [];
    const { listId, todo: parsed } = this.parser.parse({ ...line, text: line.text.slice(checkbox.length) });
    const inherited = line.parent
      ? { parentId: line.parent.id }
      : { ...defaults, dueDate: undefined, assignee: listId && defaults.assignee };
    const remindBefore = resolveRemindBefore({}, parsed.dueDate, this.account.preferences().remindBefore);
    const tags = [...(line.parent ? [] : (defaults.tags ?? [])), ...(parsed.tags ?? [])];
    const fields = { remindBefore, ...inherited, ...parsed, tags, done: doneMark !== undefined };
    validateFields(fields);
    return createLocalTodo(listId, fields);
  }

  /** The todos share a creation time, so only `position` can preserve their input order. */
  private assignPositions(todos: readonly Todo[]): Todo[] {
    const createdAt = new Date().toISOString();
    return todos.map((todo, index) => {
      const sortKeySource = { ...todo, createdAt, priority: 'normal', id: `${index}`.padStart(3, '0') } as const;
      return { ...todo, position: `${getSortKey(sortKeySource, this.clock.zone())}V` };
    });
  }
}
