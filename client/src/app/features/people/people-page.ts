import { Component, computed, inject, resource } from '@angular/core';
import { routes, User } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { Account } from '../../state/account/account';
import { LoadState } from '../../ui/load-state';
import { Page } from '../../ui/page';
import { Section } from '../../ui/section';
import { InviteSection } from './invite-section';
import { getPersonLabel } from './person-actions';
import { PersonItem } from './person-item';
import { TokenSection } from './token-section';

@Component({
  selector: 'app-people-page',
  imports: [InviteSection, LoadState, Page, PersonItem, Section, TokenSection],
  template: `
    <app-page heading="People" summary="Who can sign in">
      @if (isAdmin()) {
        <app-invite-section (invited)="source.reload()" />
        <app-section heading="Everyone" text="Administrators manage accounts. They cannot see anyone else's todos.">
          <app-load-state [source]="source" />
          @if (people().length > 0) {
            <ul class="items" aria-label="People">
              @for (person of people(); track person.id) {
                <li><app-person-item [person]="person" [isSelf]="person.id === account.me()?.id" (changed)="source.reload()" /></li>
              }
            </ul>
          }
        </app-section>
        <app-token-section />
      } @else if (account.me()) {
        <p class="callout">Only an administrator can manage people.</p>
      }
    </app-page>
  `,
})
export class PeoplePage {
  private readonly api = inject(Api);
  protected readonly account = inject(Account);

  protected readonly isAdmin = computed(() => this.account.me()?.admin === true);
  protected readonly source = resource({
    params: () => this.isAdmin() || undefined,
    loader: () => this.api.list(routes.listUsers, User, {}),
  });
  protected readonly people = computed(() =>
    (this.source.hasValue() ? this.source.value() : []).toSorted((a, b) =>
      getPersonLabel(a).localeCompare(getPersonLabel(b)),
    ),
  );
}
