import { computed, effect, Injectable, inject, signal, untracked } from '@angular/core';
import { Account } from '../account/account';
import { Device } from '../device/device';

/** Makes aliases such as Asia/Kolkata and Asia/Calcutta equal. Returns undefined if `timeZone` is unknown. */
function canonicalizeTimeZone(timeZone?: string): string | undefined {
  try {
    return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

/** Reconciles the account's time zone, which the server uses for imports and recurrence, with the device's. */
@Injectable({ providedIn: 'root' })
export class UserZone {
  private readonly account = inject(Account);
  private readonly device = inject(Device);
  private readonly accountZone = computed(() => this.account.me()?.timeZone);
  private readonly acknowledgedZone = computed(() => this.device.metadata().seenZone);
  /** An account's time zone is UTC until one is set. */
  private readonly isDefaultZone = computed(
    () => this.accountZone() === 'UTC' && !this.account.me()?.timeZoneChosen && this.acknowledgedZone() === undefined,
  );

  readonly deviceZone = signal(canonicalizeTimeZone() ?? 'UTC');
  readonly name = computed(() => {
    const accountZone = this.accountZone();
    return accountZone && !this.isDefaultZone() && canonicalizeTimeZone(accountZone) ? accountZone : this.deviceZone();
  });
  /** The device's zone, while it differs from the account's and the user has not chosen between them. */
  readonly suggestedZone = computed(() =>
    this.acknowledgedZone() !== this.deviceZone() && canonicalizeTimeZone(this.name()) !== this.deviceZone()
      ? this.deviceZone()
      : undefined,
  );

  constructor() {
    document.addEventListener('visibilitychange', () => this.deviceZone.set(canonicalizeTimeZone() ?? 'UTC'));
    effect(() => {
      if (!this.account.isSynced() || this.acknowledgedZone() === this.deviceZone()) return;
      if (canonicalizeTimeZone(this.accountZone()) === this.deviceZone()) untracked(() => this.acknowledgeDeviceZone());
      // If the update fails, the next startup retries.
      else if (this.isDefaultZone()) untracked(() => this.adoptDeviceZone().catch(() => undefined));
    });
  }

  async adoptDeviceZone(): Promise<void> {
    await this.account.update({ timeZone: this.deviceZone() });
  }

  acknowledgeDeviceZone(): void {
    void this.device.update({ facts: { seenZone: this.deviceZone() } });
  }
}
