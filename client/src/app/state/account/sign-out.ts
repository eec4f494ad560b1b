import { Injectable, inject } from '@angular/core';
import { routes } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { Session } from '../../platform/auth/session';
import { Notices } from '../../ui/notices';
import { formatCount } from '../../ui/text-format';
import { Device } from '../device/device';
import { Account } from './account';
import { PushDevice } from './push-device';

const DELETED_NOTICE = 'Your account has been deleted, and its data removed from this device.';

/** Signs out, and removes the user's data and push subscription from this device. */
@Injectable({ providedIn: 'root' })
export class SignOut {
  private readonly api = inject(Api);
  private readonly session = inject(Session);
  private readonly device = inject(Device);
  private readonly account = inject(Account);
  private readonly push = inject(PushDevice);
  private readonly notices = inject(Notices);
  private signingOut: Promise<void> | undefined;

  /** Asks for confirmation only if the queue has unsent commands. */
  async confirmAndSignOut(): Promise<void> {
    const unsentCount = this.device.queue().length;
    const confirmation = {
      header: 'Sign out and lose changes?',
      message: `${formatCount(unsentCount, 'change')} on this device did not reach the server.`,
      action: 'Sign out anyway',
    };
    if (unsentCount === 0 || (await this.notices.confirm(confirmation)))
      await this.signOutOnce(() => this.push.disablePush());
  }

  /** The server deletes the push subscriptions of all devices. */
  async confirmAndSignOutEverywhere(): Promise<void> {
    const unsentCount = this.device.queue().length;
    const lossWarning =
      unsentCount > 0 ? ` ${formatCount(unsentCount, 'unsent change')} on this device will be lost.` : '';
    const confirmation = {
      header: 'Sign out everywhere?',
      message: `You will have to sign in and turn on notifications again on each device.${lossWarning}`,
      action: 'Sign out everywhere',
    };
    if (
      await this.notices.tryRequest(confirmation, 'You were not signed out.', () => this.api.send(routes.signOut, {}))
    )
      await this.signOutOnce(
        () => this.push.unsubscribeLocally().catch(() => undefined),
        'You are signed out on all devices.',
      );
  }

  /** Signs out at the first request after the account is deleted on any device. Call it before any request is sent. */
  watchAccountDeletion(): void {
    if (!this.session.isSignInRequired) return;
    this.api.accountBinding = {
      getCreatedAt: () => this.device.ready.then(() => this.account.me()?.createdAt),
      onDeleted: () => void this.handleAccountDeletion(),
    };
  }

  /** The server has deleted the push subscription with the account. */
  handleAccountDeletion(): Promise<void> {
    return this.signOutOnce(() => this.push.unsubscribeLocally().catch(() => undefined), DELETED_NOTICE);
  }

  /** Runs once for each page load, although several requests may report the deletion. */
  private signOutOnce(endPush: () => Promise<void>, notice?: string): Promise<void> {
    this.signingOut ??= endPush().then(() => this.session.signOut(() => this.device.erase(), notice));
    return this.signingOut;
  }
}
