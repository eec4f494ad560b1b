import { computed, Injectable, inject } from '@angular/core';
import { type Member, ROLES, type Todo } from '@todo-stack/shared-types';
import type { NamedList } from '@todo-stack/shared-types/phrases';
import { Account } from '../account/account';
import { isJsonEqual } from '../records/json-equal';
import { RecordStore } from '../records/record-store';
import { TodoStore } from '../todos/todo-store';

/** Sorts by descending role, and then by name. */
function compareMembers(a: Member, b: Member): number {
  return ROLES.indexOf(b.role) - ROLES.indexOf(a.role) || (a.name ?? a.id).localeCompare(b.name ?? b.id);
}

/** The members of each shared list, from the synced `member` records. */
@Injectable({ providedIn: 'root' })
export class Members {
  private readonly records = inject(RecordStore).selectKind('member');
  private readonly account = inject(Account);
  private readonly store = inject(TodoStore);
  private readonly membersByListId = computed(() =>
    Map.groupBy(this.records().toSorted(compareMembers), ({ listId }) => listId),
  );

  /** The user's shared lists, in the form that the quick add and search parsers take. */
  readonly namedLists = computed<readonly NamedList[]>(
    () => this.store.lists().map(({ id, name }) => ({ id, name, members: this.getEnabled(id) })),
    { equal: isJsonEqual },
  );

  getAll(listId: string | undefined): readonly Member[] {
    return this.membersByListId().get(listId) ?? [];
  }

  /** The todos of a disabled member count as unassigned. */
  getEnabled(listId: string | undefined): readonly Member[] {
    return this.getAll(listId).filter(({ disabled }) => !disabled);
  }

  /** A viewer could not complete a todo. */
  getAssignable(listId: string | undefined): readonly Member[] {
    return this.getEnabled(listId).filter(({ role }) => role !== 'viewer');
  }

  /** Whether other members get the reminders of a todo too, and so are affected by a snooze. */
  remindsEveryone({ assignee, listId }: Todo): boolean {
    const members = this.getEnabled(listId);
    return members.length > 1 && !members.some(({ id }) => id === assignee);
  }

  /** Returns undefined if `userId` is not a member of the list. Such an assignee counts as unassigned. */
  getDisplayName(listId: string | undefined, userId: string | undefined): string | undefined {
    if (userId && userId === this.account.me()?.id) return 'You';
    const member = this.getAll(listId).find(({ id }) => id === userId);
    return member && (member.name ?? `Member ${member.id.slice(0, 4)}`);
  }
}
