import { Component, computed, inject, resource } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { ActivatedRoute, Router, RouterLink } from '@angular/router';
import { IonButton, IonRouterLink } from '@ionic/angular';
import { InvitationPreview, List, parseInvitationListId, type Role, routes } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { OptimisticLists } from '../../state/lists/optimistic-lists';
import { TodoStore } from '../../state/todos/todo-store';
import { Failure } from '../../ui/failure';
import { LoadState } from '../../ui/load-state';
import { Notices } from '../../ui/notices';
import { Page } from '../../ui/page';
import { Submission } from '../../ui/submission';
import { quoteText } from '../../ui/text-format';
import { OwnName } from './own-name';

const ROLE_TEXTS: Record<Role, string> = {
  owner: 'You own it. Pass the link on to the person that it is for.',
  editor: 'You can edit it.',
  viewer: 'You can only view it, and a link does not change that. Its owner can let you edit, under Members.',
};

/** The page that an invitation link opens. The code is in the URL fragment, which browsers do not send. */
@Component({
  selector: 'app-join-page',
  imports: [Failure, IonButton, IonRouterLink, LoadState, OwnName, Page, RouterLink],
  template: `
    <app-page heading="You are invited" summary="To a shared list">
      @if (!code()) {
        <app-failure message="This link is not complete. Ask for it again." />
      } @else if (joinedList(); as list) {
        <div class="stack">
          <h2>You are already in “{{ list.name }}”</h2>
          <p>{{ roleTexts[list.role] }}</p>
          <div class="actions"><ion-button routerLink="/" [queryParams]="{ list: list.id }" [replaceUrl]="true">Show todos</ion-button></div>
        </div>
      } @else if (invitation.hasValue()) {
        @let invited = invitation.value();
        <form class="stack" (submit)="$event.preventDefault(); joinList(ownName, invited)">
          <h2>{{ invited.invitedBy ?? 'Someone' }} invites you to {{ invited.role === 'editor' ? 'edit' : 'view' }} “{{ invited.listName }}”</h2>
          <p>Its members will see your name and what you do in that list, and nothing else of yours.</p>
          <app-own-name #ownName />
          <app-failure [message]="submission.message()" />
          <div class="actions"><ion-button type="submit">Join the list</ion-button></div>
        </form>
      } @else {
        <app-load-state [source]="invitation" />
      }
    </app-page>
  `,
  styles: 'h2 { font-size: 1.25rem; overflow-wrap: anywhere; }',
})
export class JoinPage {
  private readonly api = inject(Api);
  private readonly lists = inject(OptimisticLists);
  private readonly notices = inject(Notices);
  private readonly fragment = toSignal(inject(ActivatedRoute).fragment);
  private readonly store = inject(TodoStore);
  private readonly router = inject(Router);
  protected readonly submission = new Submission();
  protected readonly code = computed(() => this.fragment()?.trim() || undefined);
  protected readonly roleTexts = ROLE_TEXTS;
  /** The invitation's list, if the user was a member before this page's request. */
  protected readonly joinedList = computed(() =>
    this.submission.busy() ? undefined : this.store.findList(parseInvitationListId(this.code() ?? '')),
  );
  private readonly codeToPreview = computed(() =>
    this.store.loaded() && !this.joinedList() ? this.code() : undefined,
  );
  protected readonly invitation = resource({
    params: this.codeToPreview,
    loader: ({ params: code }) => this.api.read(routes.previewInvitation, InvitationPreview, { body: { code } }),
  });

  protected joinList(ownName: OwnName, { role }: InvitationPreview): Promise<void> {
    return this.submission.run(async () => {
      await ownName.save();
      const list = await this.api.read(routes.acceptInvitation, List, {
        body: { code: this.code() ?? '' },
      });
      await this.lists.upsert(list);
      // A member keeps their role, which `joinedList` then explains.
      if (list.role !== role) return;
      await this.router.navigate(['/'], { queryParams: { list: list.id }, replaceUrl: true });
      this.notices.showMessage(`You have joined ${quoteText(list.name)}. Its todos follow in a moment.`);
    });
  }
}
