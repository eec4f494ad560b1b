import { Component, inject, resource } from '@angular/core';
import { Me, routes } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { Session } from '../../platform/auth/session';
import { Account } from '../../state/account/account';
import { LoadState } from '../../ui/load-state';
import { Page } from '../../ui/page';
import { Section } from '../../ui/section';
import { Skeleton } from '../../ui/skeleton';
import { DeleteAccount } from './delete-account';
import { FeedUrls } from './keys/feed-urls';
import { KeysSection } from './keys/keys-section';
import { ProfileSection } from './profile-section';
import { SignInsSection } from './sign-ins-section';
import { SubscriptionsSection } from './subscriptions/subscriptions-section';
import { UsageSection } from './usage-section';

@Component({
  selector: 'app-settings-page',
  imports: [
    DeleteAccount,
    FeedUrls,
    KeysSection,
    LoadState,
    Page,
    ProfileSection,
    Section,
    SignInsSection,
    Skeleton,
    SubscriptionsSection,
    UsageSection,
  ],
  template: `
    <app-page heading="Settings" summary="Your account, and what is connected to it">
      @if (account.me(); as me) {
        <app-profile-section [me]="me" />
      } @else {
        <app-skeleton [lines]="4" />
      }
      <app-subscriptions-section kind="people" />
      @if (session.isSignInRequired) {
        <app-keys-section />
      } @else {
        <app-section heading="Feeds" text="This list has no sign-in, so its feeds need no key.">
          <app-feed-urls />
        </app-section>
      }
      <app-subscriptions-section kind="programs" />
      <app-load-state [source]="usageSource" />
      @if (usageSource.hasValue()) {
        <app-usage-section [me]="usageSource.value()" />
      }
      @if (session.isSignInRequired) {
        <app-sign-ins-section />
      }
      <app-delete-account />
    </app-page>
  `,
})
export class SettingsPage {
  private readonly api = inject(Api);
  protected readonly account = inject(Account);
  protected readonly session = inject(Session);
  /** The usage counters change with every request, so the `me` record omits them. */
  protected readonly usageSource = resource({ loader: () => this.api.read(routes.getMe, Me, {}) });
}
