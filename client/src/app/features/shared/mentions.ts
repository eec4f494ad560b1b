import { Injectable, inject } from '@angular/core';
import { foldText, formatNameTerm, type Member } from '@todo-stack/shared-types';
import { Account } from '../../state/account/account';
import { Members } from '../../state/lists/members';
import { Categories } from '../../state/todos/categories';
import { TodoStore } from '../../state/todos/todo-store';
import type { Suggestion } from '../../ui/suggestions';

/** Formats `name` in the syntax of quick add and search, with a trailing space. */
export function formatMention(prefix: string, name: string): string {
  return `${formatNameTerm(prefix, name)} `;
}

/** Returns the suggestions that match the prefix `word`, or none if the only match is already typed in full. */
export function filterSuggestions(suggestions: readonly Suggestion[], word: string): Suggestion[] {
  const [typed, name] = [foldText(word), foldText(word.replace(/^[#@+]["“]?/, ''))];
  const matches = suggestions.filter(
    ({ text, label }) => foldText(text).startsWith(typed) || ` ${foldText(label)}`.includes(` ${name}`),
  );
  return matches.length === 1 && matches.every(({ text }) => foldText(text.trim()) === typed) ? [] : matches;
}

/** Builds the autocomplete suggestions for `#`, `@` and `+`. */
@Injectable({ providedIn: 'root' })
export class Mentions {
  private readonly account = inject(Account);
  private readonly categories = inject(Categories);
  private readonly members = inject(Members);
  private readonly store = inject(TodoStore);

  suggestListsAndCategories(listIds: readonly (string | undefined)[]): Suggestion[] {
    const lists = this.store.lists().filter(({ id }) => listIds.includes(id));
    return [
      ...lists.map(({ id, name }) => ({
        id,
        text: formatMention('#', name),
        label: name,
        icon: 'people-outline',
        detail: 'List',
      })),
      ...this.categories.all().map(({ name }) => ({
        text: formatMention('#', name),
        label: name,
        icon: 'folder-outline',
        detail: 'Category',
      })),
    ];
  }

  suggestTags(): Suggestion[] {
    return this.categories
      .tags()
      .map(({ name }) => ({ text: formatMention('@', name), label: name, icon: 'pricetag-outline' }));
  }

  /** Omits other members who have no name, since they cannot be mentioned. */
  suggestMembers(listId: string | undefined): Suggestion[] {
    return this.toSuggestions(this.members.getAll(listId));
  }

  suggestAssignees(listId: string | undefined): Suggestion[] {
    return this.toSuggestions(this.members.getAssignable(listId));
  }

  private toSuggestions(members: readonly Member[]): Suggestion[] {
    return members.flatMap(({ id, name }) => {
      if (id === this.account.me()?.id) return { text: '+me ', label: 'Me', icon: 'person-outline' };
      return name ? { text: formatMention('+', name), label: name, icon: 'person-outline' } : [];
    });
  }
}
