import { computed, Injectable, inject } from '@angular/core';
import { ApiError, sleep } from '@todo-stack/sdk';
import { type DeliveredType, NewSubscription, PushKey, routes, Subscription } from '@todo-stack/shared-types';
import { Api } from '../../platform/api/api';
import { Notices } from '../../ui/notices';
import { Device } from '../device/device';

/** Limits the wait at sign-out. The push service also reports a removed subscription to the server. */
const UNSUBSCRIBE_TIMEOUT_MS = 3000;
const DEFAULT_EVENTS: DeliveredType[] = ['todo.reminder', 'todo.assigned'];
const PUSH_STOPPED_MESSAGE = 'Reminders no longer reach this device while the app is closed.';

/** This browser's subscription to the user's reminders. */
@Injectable({ providedIn: 'root' })
export class PushDevice {
  private readonly api = inject(Api);
  private readonly device = inject(Device);
  private readonly notices = inject(Notices);

  /** On an iPhone, only once the app is on the Home Screen. */
  readonly isSupported = 'serviceWorker' in navigator && 'PushManager' in window;
  readonly subscriptionId = computed(() => this.device.metadata().pushId ?? undefined);

  async enablePush(): Promise<void> {
    // Must come first: Safari shows the prompt only in direct response to a user gesture.
    await Notification.requestPermission();
    await (await this.getBrowserSubscription())?.unsubscribe();
    await this.subscribe();
  }

  /** Works offline too. */
  async disablePush(): Promise<void> {
    const id = this.subscriptionId();
    const deleteRequest = id && this.api.send(routes.deleteSubscription, { params: { id } });
    await Promise.race([Promise.allSettled([deleteRequest, this.unsubscribeLocally()]), sleep(UNSUBSCRIBE_TIMEOUT_MS)]);
  }

  /** Removes the subscription from the browser only, for when the server has already deleted it. */
  async unsubscribeLocally(): Promise<void> {
    await this.device.update({ facts: { pushId: null } });
    await (await this.getBrowserSubscription())?.unsubscribe();
  }

  /** Renews a subscription that the browser has changed or dropped, or shows an error. Runs at startup. */
  async reconcileSubscription(): Promise<void> {
    await this.device.ready;
    const { pushId, pushAddress } = this.device.metadata();
    const browserSubscription = await this.getBrowserSubscription();
    // If the previous user's session expired without a sign-out, the next user must not see their reminders.
    if (!pushId) return void (await browserSubscription?.unsubscribe());
    // If the request fails, the next startup retries.
    const subscriptions = await this.api.list(routes.listSubscriptions, Subscription, {}).catch(() => undefined);
    const serverSubscription = subscriptions?.find(({ id }) => id === pushId);
    if (!subscriptions || (browserSubscription && browserSubscription.endpoint === serverSubscription?.address)) return;
    if (browserSubscription && browserSubscription.endpoint === pushAddress) {
      // The user may have deleted the subscription on another device, so it is not recreated automatically.
      await this.unsubscribeLocally();
      return this.notices.showError(PUSH_STOPPED_MESSAGE, new ApiError('You can turn them on again in Settings.'));
    }
    await this.subscribe(serverSubscription).catch((error: unknown) =>
      this.notices.showError(PUSH_STOPPED_MESSAGE, error),
    );
  }

  private async subscribe(replaced?: Subscription): Promise<void> {
    if (Notification.permission !== 'granted') {
      throw new ApiError('The browser blocks notifications from this app. Allow them in its site settings.');
    }
    const subscription = (await this.getBrowserSubscription()) ?? (await this.createBrowserSubscription());
    const { endpoint: address = '', keys: { p256dh = '', auth = '' } = {} } = subscription.toJSON();
    // Delete `replaced` first, since the user may be at the subscription limit.
    if (replaced) await this.api.send(routes.deleteSubscription, { params: { id: replaced.id } });
    const body = {
      channel: 'push',
      address,
      keys: { p256dh, auth },
      events: replaced?.events ?? DEFAULT_EVENTS,
    } as const;
    const { id } = await this.api.read(routes.createSubscription, NewSubscription, { body });
    await this.device.update({ facts: { pushId: id, pushAddress: address } });
  }

  private async createBrowserSubscription(): Promise<PushSubscription> {
    const { publicKey } = await this.api.read(routes.getPushKey, PushKey, {});
    const bytes = atob(publicKey.replaceAll('-', '+').replaceAll('_', '/'));
    const applicationServerKey = Uint8Array.from(bytes, (byte) => byte.charCodeAt(0));
    const { pushManager } = await navigator.serviceWorker.ready;
    return pushManager.subscribe({ userVisibleOnly: true, applicationServerKey }).catch(() => {
      throw new ApiError('The browser could not reach its push service.');
    });
  }

  private async getBrowserSubscription(): Promise<PushSubscription | undefined> {
    const registration = this.isSupported ? await navigator.serviceWorker.getRegistration() : undefined;
    return (await registration?.pushManager.getSubscription()) ?? undefined;
  }
}
