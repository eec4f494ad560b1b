import { Component, computed, effect, inject, input, resource, signal, untracked } from '@angular/core';
import { IonButton } from '@ionic/angular';
import { Invitation, LIST_LIMITS, NewInvitation, routes } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { Clock } from '../../state/clock/clock';
import { Members } from '../../state/lists/members';
import { CopyField } from '../../ui/copy-field';
import { Failure } from '../../ui/failure';
import { OptimisticRemovals } from '../../ui/optimistic-removals';
import { Section } from '../../ui/section';
import { ShownOnce } from '../../ui/shown-once';
import { Submission } from '../../ui/submission';
import { ROLE_NAMES } from './roles';

@Component({
  selector: 'app-invitations-section',
  imports: [CopyField, Failure, IonButton, Section, ShownOnce],
  template: `
    <app-section heading="Invite someone" text="Send them a link. It works once, within {{ days }} days.">
      @if (link(); as value) {
        <app-shown-once heading="The link is ready." (done)="createdInvitation.set(undefined)">
          <app-copy-field label="Invitation link" [value]="value" />
        </app-shown-once>
      } @else {
        <div class="actions">
          <ion-button (click)="createInvitation('editor')">Invite to edit</ion-button>
          <ion-button fill="outline" (click)="createInvitation('viewer')">Invite to view</ion-button>
        </div>
      }
      <app-failure [message]="submission.message()" />
      @if (openInvitations().length > 0) {
        <ul class="items" aria-label="Open invitations">
          @for (invitation of openInvitations(); track invitation.id) {
            <li>
              <div>
                <p><b>{{ roleNames[invitation.role] }}</b></p>
                <p class="muted small">Not used yet. Ends: {{ clock.formatDateTime(invitation.expiresAt) }}</p>
              </div>
              <ion-button fill="outline" size="small" (click)="revokeInvitation(invitation)">Revoke</ion-button>
            </li>
          }
        </ul>
      }
    </app-section>
  `,
})
export class InvitationsSection {
  readonly listId = input.required<string>();

  private readonly api = inject(Api);
  private readonly source = resource({
    params: this.listId,
    loader: ({ params: id }) => this.api.list(routes.listInvitations, Invitation, { params: { id } }),
  });
  private readonly removals = new OptimisticRemovals(this.source);

  protected readonly clock = inject(Clock);
  protected readonly days = LIST_LIMITS.invitationDays;
  protected readonly roleNames = ROLE_NAMES;
  protected readonly openInvitations = this.removals.remaining;
  protected readonly createdInvitation = signal<NewInvitation | undefined>(undefined);
  /** Undefined once the invitation is revoked or used. */
  protected readonly link = computed(() => {
    const created = this.createdInvitation();
    const isClosed =
      this.source.status() === 'resolved' && !this.openInvitations().some(({ id }) => id === created?.id);
    return created && !isClosed ? `${location.origin}/join#${created.code}` : undefined;
  });
  protected readonly submission = new Submission();

  constructor() {
    const members = inject(Members);
    const memberCount = computed(() => members.getAll(this.listId()).length);
    // A new member has used an invitation.
    effect(() => memberCount() > 0 && untracked(() => this.source.reload()));
  }

  protected createInvitation(role: Invitation['role']): Promise<void> {
    return this.submission.run(async () => {
      const created = await this.api.read(routes.createInvitation, NewInvitation, {
        params: { id: this.listId() },
        body: { role },
      });
      this.createdInvitation.set(created);
      this.source.reload();
    });
  }

  protected async revokeInvitation(invitation: Invitation): Promise<void> {
    const params = { id: this.listId(), invitationId: invitation.id };
    await this.removals.remove(
      invitation,
      () => this.api.send(routes.deleteInvitation, { params }),
      'The invitation was not revoked.',
    );
  }
}
