import { effect, inject, untracked } from '@angular/core';
import type { DateOrder } from '@todo-stack/shared-types/phrases';
import { Account } from '../account/account';

export function getDeviceDateOrder(): DateOrder {
  const parts = new Intl.DateTimeFormat(navigator.language).formatToParts().map(({ type }) => type);
  return parts.indexOf('day') < parts.indexOf('month') ? 'dmy' : 'mdy';
}

/** Sets the account's `dateOrder` to the device's if it is unset. If the update fails, the next startup retries. */
export function initializeDateOrder(): void {
  const account = inject(Account);
  const effectRef = effect(() => {
    if (!account.isSynced()) return;
    effectRef.destroy();
    if (account.preferences().dateOrder) return;
    untracked(() => account.update({ dateOrder: getDeviceDateOrder() }).catch(() => undefined));
  });
}
