import { Injectable, inject, signal } from '@angular/core';
import type { Todo } from '@todo-stack/shared-types';
import type { QuickAddPart, QuickAddResult } from '@todo-stack/shared-types/phrases';
import { Account } from '../../state/account/account';
import { Clock } from '../../state/clock/clock';
import { Members } from '../../state/lists/members';
import { Categories } from '../../state/todos/categories';
import { TodoStore } from '../../state/todos/todo-store';
import type { Suggestion } from '../../ui/suggestions';
import { capitalize, quoteText } from '../../ui/text-format';
import { formatLeadTime } from '../shared/lead-times';
import { filterSuggestions, formatMention, Mentions } from '../shared/mentions';
import { formatSchedule } from '../shared/schedule-text';

/** A parsed value. A date and its time form one chip, even if they are apart in the line. */
export interface Chip {
  label: string;
  texts: string[];
}

export interface QuickAddLine {
  text: string;
  /** The substrings of `text` that the user has excluded from parsing. */
  literal: readonly string[];
  parent: Todo | undefined;
  /** The todo's list, unless `parent` is set or `text` names a list. */
  listId: string | undefined;
  /** The day of the view or the heading, for a `text` that names none. */
  defaultDate?: string;
}

/** Parses a quick-add line against the user's lists, members and categories, and builds chips and suggestions. */
@Injectable({ providedIn: 'root' })
export class LineParser {
  private readonly account = inject(Account);
  private readonly clock = inject(Clock);
  private readonly store = inject(TodoStore);
  private readonly members = inject(Members);
  private readonly categories = inject(Categories);
  private readonly mentions = inject(Mentions);
  private readonly phrases = signal<typeof import('@todo-stack/shared-types/phrases') | undefined>(undefined);

  isLoaded(): boolean {
    return this.phrases() !== undefined;
  }

  /** Loads the parser. If loading fails (offline on a first visit), `parse` treats the whole line as the title. */
  async load(): Promise<void> {
    this.phrases.set(await import('@todo-stack/shared-types/phrases').catch(() => undefined));
  }

  parse({ text, literal, parent, ...line }: QuickAddLine): QuickAddResult {
    const { listId } = parent ?? line;
    const defaultDate = parent ? undefined : line.defaultDate;
    const { id: me, dateOrder } = this.account.me() ?? {};
    // A subtask cannot be in another list than its parent.
    const lists = this.members.namedLists().filter(({ id }) => (parent ? id === listId : this.store.canWrite(id)));
    const categories = this.categories.all().map(({ name }) => name);
    const timeZone = this.clock.zone().name;
    const result = this.phrases()?.parseQuickAdd(text, {
      now: Date.now(),
      timeZone,
      dateOrder,
      me,
      listId,
      lists,
      categories,
      personalCategories: this.categories.personal(),
      literal,
      defaultDate,
    });
    return result ?? { listId, todo: { description: text.trim(), dueDate: defaultDate }, parts: [], notes: [] };
  }

  /**
   * Returns completions for `word`. For a personal todo, a member suggestion also selects that member's list. A
   * suggestion that selects a list has that list's `id`.
   */
  suggest(word: string, line: QuickAddLine): Suggestion[] {
    const lists = line.parent ? [] : this.store.getWritableListIds();
    if (word.startsWith('#')) {
      const matches = filterSuggestions(this.mentions.suggestListsAndCategories(lists), word);
      return matches.filter(({ id, text }) => id || !this.isParsedAsList(text, line));
    }
    if (word.startsWith('@')) return filterSuggestions(this.mentions.suggestTags(), word);
    if (!word.startsWith('+')) return [];
    const { listId } = this.parse({ ...line, text: `Todo ${line.text}` });
    if (listId) return filterSuggestions(this.mentions.suggestAssignees(listId), word);
    return lists.flatMap((id) => {
      const detail = this.store.getListName(id);
      const suggestions = this.mentions
        .suggestAssignees(id)
        .map((suggestion) => ({ ...suggestion, id, text: formatMention('#', detail) + suggestion.text, detail }));
      return filterSuggestions(suggestions, word);
    });
  }

  buildChips(result: QuickAddResult): Chip[] {
    const isJoined = (a: QuickAddPart, b: QuickAddPart): boolean =>
      a === b || (a.kind === b.kind && ['when', 'reminder'].includes(a.kind));
    return result.parts.flatMap((part) => {
      const joined = result.parts.filter((other) => isJoined(part, other));
      return joined[0] === part
        ? { label: this.formatChipLabel(part, result), texts: joined.map(({ text }) => text) }
        : [];
    });
  }

  /** Returns why parts of the line stay text, and what a viewer's role means for its list or assignee. */
  listNotes({ notes, todo, listId }: QuickAddResult): string[] {
    const messages = notes.map(({ code, message }) =>
      !todo.dueDate && code.includes('date') ? `${message} The todo gets no date.` : message,
    );
    const toKey = (name = ''): string | undefined => this.phrases()?.normalizeName(name);
    const readOnlyList = this.store
      .lists()
      .find(({ id, name }) => !this.store.canWrite(id) && toKey(name) === toKey(todo.category));
    if (todo.category && readOnlyList && !this.categories.personal().includes(todo.category))
      messages.push(
        `You can only view ${quoteText(readOnlyList.name)}, so this goes to ${this.store.getListName(listId)}.`,
      );
    if (todo.assignee && !this.members.getAssignable(listId).some(({ id }) => id === todo.assignee))
      messages.push(
        `${this.members.getDisplayName(listId, todo.assignee)} can only view this list, and so cannot complete it.`,
      );
    return [...new Set(messages)];
  }

  private isParsedAsList(mentionText: string, line: QuickAddLine): boolean {
    return this.parse({ ...line, text: `Todo ${mentionText}` }).parts.some(({ kind }) => kind === 'list');
  }

  private formatChipLabel({ kind, text }: QuickAddPart, { listId, todo }: QuickAddResult): string {
    const { deadline = '', repeat, category, priority = 'normal', assignee, remindBefore = [] } = todo;
    if (kind === 'tag') return text;
    if (kind === 'deadline') return `Deadline: ${this.clock.formatDateTime(deadline)}`;
    if (kind === 'category') return `#${category}`;
    if (kind === 'priority') return `${capitalize(priority)} priority`;
    if (kind === 'list') return `In ${this.store.findList(listId)?.name}`;
    if (kind === 'assignee') return `Assigned to: ${this.members.getDisplayName(listId, assignee)}`;
    if (kind === 'reminder') return `Reminder: ${remindBefore.map(formatLeadTime).join(', ').toLowerCase()}`;
    return formatSchedule(todo, repeat && this.phrases()?.describeRepeat(repeat), this.clock);
  }
}
