import { Injectable, inject } from '@angular/core';
import { foldName, type List, type Todo } from '@todo-stack/shared-types';
import {
  buildDeleteRecordStep,
  buildEditRecordStep,
  findRecordByName,
  type RecordStep,
} from '@todo-stack/shared-types/records';
import { buildPatchSteps, buildRenameTagPatch, hasTag } from '@todo-stack/shared-types/rules';
import { Notices } from '../../ui/notices';
import { formatCount, quoteText } from '../../ui/text-format';
import { type UndoEntry, UndoHistory } from '../actions/undo-history';
import { validateFields } from '../changes/fields';
import { SavedSearches } from '../search/saved-searches';
import { Categories } from '../todos/categories';
import { TodoStore } from '../todos/todo-store';

export type NameKind = 'category' | 'tag';

/** Renames a category or a tag wherever it is used: on todos, in category records and in saved searches. */
@Injectable({ providedIn: 'root' })
export class RenameActions {
  private readonly store = inject(TodoStore);
  private readonly categories = inject(Categories);
  private readonly searches = inject(SavedSearches);
  private readonly history = inject(UndoHistory);
  private readonly notices = inject(Notices);

  /** Whether the user can write to a list that uses the name. */
  canRename(kind: NameKind, name: string): boolean {
    const hasRecord = (): boolean =>
      this.categories.records().some((record) => record.name === name && this.store.canWrite(record.listId));
    return (
      this.store.todos().some((todo) => hasName(todo, kind, name) && this.store.canWrite(todo.listId)) ||
      (kind === 'category' && hasRecord())
    );
  }

  /**
   * Applies to every list that the user can write to, as one undo entry. If `typedName` differs from a name in use only by
   * case or accents, the two merge under that name. Returns undefined if nothing was renamed.
   */
  renameCategoryOrTag(kind: NameKind, from: string, typedName: string): { name: string; entry: UndoEntry } | undefined {
    const isTag = kind === 'tag';
    const otherNames = isTag
      ? this.categories.tags().filter(({ name }) => name.toLowerCase() !== from.toLowerCase())
      : this.categories.all().filter(({ name }) => name !== from);
    const to = findRecordByName(otherNames, typedName)?.name ?? typedName;
    try {
      validateFields(isTag ? { tags: [to] } : { category: to });
    } catch (error) {
      this.notices.showError('Nothing was changed.', error);
      return undefined;
    }
    const context = this.history.createCommandContext();
    const matches = this.store.todos().filter((todo) => hasName(todo, kind, from));
    const todos = matches.filter(({ listId }) => this.store.canWrite(listId));
    const categorySteps = isTag ? [] : this.buildCategorySteps(from, to);
    if (todos.length + categorySteps.length === 0) return undefined;

    const keepsOldName = todos.length < matches.length || (!isTag && this.hasListNamed(from));
    const entry = this.history.performRecordSteps(
      quoteText(from),
      [...categorySteps, ...this.searches.buildRenameSteps({ prefix: isTag ? '@' : '#', from, to, keepsOldName })],
      todos.flatMap((todo) =>
        buildPatchSteps(todo, isTag ? buildRenameTagPatch(todo, from, to) : { category: to }, context),
      ),
    );
    this.history.announce(entry, `Renamed the ${kind} ${formatSubject(todos, from)} to ${to}`);
    return { name: to, entry };
  }

  /** Makes the saved searches follow a list that was called `previousName`. The store must have its new name. */
  followListRename({ name }: List, previousName: string): void {
    const keepsOldName = this.hasListNamed(previousName) || !!findRecordByName(this.categories.all(), previousName);
    this.store.enqueueSteps(
      this.searches.buildRenameSteps({ prefix: '#', from: previousName, to: name, keepsOldName }),
    );
  }

  /** In a list that already has a record named `to`, the two categories merge. */
  private buildCategorySteps(from: string, to: string): RecordStep[] {
    const [records, context] = [this.categories.records(), this.history.createCommandContext()];
    return records
      .filter(({ name, listId }) => name === from && this.store.canWrite(listId))
      .map((record) => {
        const siblings = records.filter((other) => other !== record && other.listId === record.listId);
        return findRecordByName(siblings, to)
          ? buildDeleteRecordStep(record, context)
          : buildEditRecordStep(record, { name: to }, context);
      });
  }

  private hasListNamed(name: string): boolean {
    return this.store.lists().some((list) => foldName(list.name) === foldName(name));
  }
}

function hasName(todo: Todo, kind: NameKind, name: string): boolean {
  return kind === 'tag' ? hasTag(todo, name) : todo.category === name;
}

function formatSubject(todos: readonly Todo[], name: string): string {
  const [first] = todos;
  if (!first) return quoteText(name);
  return `of ${todos.length === 1 ? quoteText(first.description) : formatCount(todos.length, 'todo')}`;
}
