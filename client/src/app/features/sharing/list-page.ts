import { Component, computed, inject, input } from '@angular/core';
import { Router, RouterLink } from '@angular/router';
import { IonButton, IonRouterLink } from '@ionic/angular';
import { COLOR_NAMES, List, routes, TRASH_DAYS } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { Session } from '../../platform/auth/session';
import { Account } from '../../state/account/account';
import { UndoHistory } from '../../state/actions/undo-history';
import { RenameActions } from '../../state/edits/rename-actions';
import { OptimisticLists } from '../../state/lists/optimistic-lists';
import { TodoStore } from '../../state/todos/todo-store';
import { Trash } from '../../state/trash/trash';
import { EmptyState } from '../../ui/empty-state';
import { Failure } from '../../ui/failure';
import { Field } from '../../ui/field';
import { type ConfirmOptions, Notices } from '../../ui/notices';
import { Page } from '../../ui/page';
import { Section } from '../../ui/section';
import { Submission } from '../../ui/submission';
import { capitalize, quoteText } from '../../ui/text-format';
import { InvitationsSection } from './invitations-section';
import { MembersSection } from './members-section';

/** A shared list's members and settings. */
@Component({
  selector: 'app-list-page',
  imports: [
    EmptyState,
    Failure,
    Field,
    InvitationsSection,
    IonButton,
    IonRouterLink,
    MembersSection,
    Page,
    RouterLink,
    Section,
  ],
  template: `
    <app-page [heading]="list()?.name ?? 'List'" summary="Who shares this list">
      <ion-button actions fill="outline" size="small" routerLink="/" [queryParams]="{ list: id() }">Show todos</ion-button>
      @if (list(); as list) {
        <app-members-section [list]="list" />
        @if (list.role === 'owner') {
          @if (session.isSignInRequired) {
            <app-invitations-section [listId]="list.id" />
          }
          <app-section heading="This list" text="To leave it, first make another member its owner.">
            <form class="stack" (submit)="$event.preventDefault(); renameList(list, name.value)">
              <app-field label="List name" [error]="submission.errors()['name']">
                <input #control #name class="input" autocomplete="off" [value]="list.name" />
              </app-field>
              <app-field label="Colour">
                <select #control #color class="input" (change)="setColor(color.value)">
                  @for (choice of colors(); track choice) {
                    <option [value]="choice" [selected]="choice === (list.color ?? '')">{{ capitalize(choice) || 'None' }}</option>
                  }
                </select>
              </app-field>
              <app-failure [message]="submission.message()" />
              <div class="actions">
                <ion-button type="submit" fill="outline">Rename</ion-button>
                <ion-button fill="clear" color="danger" (click)="deleteList(list)">Delete list</ion-button>
              </div>
            </form>
          </app-section>
        } @else {
          <div class="actions"><ion-button fill="outline" (click)="leaveList(list)">Leave list</ion-button></div>
        }
      } @else if (store.loaded()) {
        <app-empty-state icon="people-outline" heading="No such list" text="It was deleted, or you are no longer in it." />
      }
    </app-page>
  `,
})
export class ListPage {
  readonly id = input.required<string>();

  private readonly api = inject(Api);
  private readonly account = inject(Account);
  private readonly renameActions = inject(RenameActions);
  private readonly lists = inject(OptimisticLists);
  private readonly trash = inject(Trash);
  private readonly history = inject(UndoHistory);
  private readonly notices = inject(Notices);
  private readonly router = inject(Router);
  protected readonly session = inject(Session);
  protected readonly store = inject(TodoStore);
  protected readonly list = computed(() => this.store.findList(this.id()));
  protected readonly submission = new Submission();
  /** Includes the current colour, since an API client may have set any. */
  protected readonly colors = computed(() => [...new Set(['', ...COLOR_NAMES, this.list()?.color ?? ''])]);
  protected readonly capitalize = capitalize;

  protected renameList({ name: previousName }: List, name: string): Promise<void> {
    return this.submission.run(async () =>
      this.renameActions.followListRename(await this.patchList({ name: name.trim() }), previousName),
    );
  }

  protected setColor(color: string): Promise<void> {
    return this.submission.run(async () => void (await this.patchList({ color })));
  }

  protected async deleteList(list: List): Promise<void> {
    const name = quoteText(list.name);
    const confirmation = {
      header: `Delete ${name}?`,
      message: `Every member loses it at once. You can restore it from the trash for ${TRASH_DAYS} days, but not its invitations, keys and calendar feeds.`,
      action: 'Delete',
    };
    const sendDeletion = (): Promise<unknown> => this.api.send(routes.deleteList, { params: { id: list.id } });
    if (!(await this.confirmAndDropList(confirmation, 'The list was not deleted.', sendDeletion))) return;
    this.history.offerUndo(name, `Deleted the list ${name}`, async () => {
      if (
        await this.notices.tryRequest(undefined, `${name} is still in the trash.`, () => this.trash.restoreList(list))
      )
        this.notices.showMessage(`${name} is back.`);
    });
  }

  protected async leaveList({ id, name }: List): Promise<void> {
    const confirmation = {
      header: `Leave ${quoteText(name)}?`,
      message: 'You need a new invitation to come back.',
      action: 'Leave',
    };
    await this.confirmAndDropList(confirmation, 'You are still in the list.', () =>
      this.api.send(routes.deleteMember, { params: { id, userId: this.account.me()?.id ?? '' } }),
    );
  }

  private async patchList(body: { name?: string; color?: string }): Promise<List> {
    const list = await this.api.read(routes.patchList, List, { params: { id: this.id() }, body });
    await this.lists.upsert(list);
    return list;
  }

  /** Resolves to whether the user confirmed and `request` succeeded. */
  private async confirmAndDropList(
    confirmation: ConfirmOptions,
    failureMessage: string,
    request: () => Promise<unknown>,
  ): Promise<boolean> {
    const id = this.id();
    if (!(await this.notices.tryRequest(confirmation, failureMessage, request))) return false;
    await this.router.navigateByUrl('/');
    await this.lists.remove(id);
    return true;
  }
}
