import { Injectable, inject, type Signal, signal } from '@angular/core';
import { type ApiClient, ApiError, getUserMessage, SyncEngine } from '@todo-stack/sdk';
import { Api } from '../../platform/api/api';
import { Session } from '../../platform/auth/session';
import { Account } from '../account/account';
import { Device } from '../device/device';
import { TodoStore } from '../todos/todo-store';

/** The gateway also fails transiently, as when it throttles. */
const FAILURES_BEFORE_SIGN_IN = 3;

/** Why the device is out of sync with the server. */
export interface SyncError {
  message: string;
  /** The API is reachable, and keeps rejecting this sign-in. */
  needsSignIn: boolean;
}

/** The sync engine for the signed-in user, with its last failure as a signal. */
@Injectable({ providedIn: 'root' })
export class Syncer extends SyncEngine {
  readonly error: Signal<SyncError | undefined>;

  constructor() {
    const [api, session, device, store] = [inject(Api), inject(Session), inject(Device), inject(TodoStore)];
    const account = inject(Account);
    const error = signal<SyncError | undefined>(undefined);
    super({
      api,
      replica: device.replica,
      lockName: device.name,
      getReplayContext: () => store.getReplayContext(),
      isSignedIn: () => session.state() === 'in',
      isVisible: () => !document.hidden,
      onSuccess: () => error.set(undefined),
      onPulled: () => account.isSynced.set(true),
      onFailure: async (cause, failureCount) => error.set(await diagnoseFailure(api, session, cause, failureCount)),
    });
    this.error = error;
  }
}

/** The gateway's errors have no CORS headers, and so look like a lost connection. A public route tells them apart. */
async function diagnoseFailure(
  api: ApiClient,
  session: Session,
  cause: unknown,
  failureCount: number,
): Promise<SyncError> {
  const hasNoProblemDocument = cause instanceof ApiError && !cause.problem;
  if (!hasNoProblemDocument || !(await api.isReachable()))
    return { message: getUserMessage(cause), needsSignIn: false };
  // If the token was the cause, this replaces it or ends the session.
  await session.renewAccessToken();
  const needsSignIn = session.isSignInRequired && failureCount >= FAILURES_BEFORE_SIGN_IN;
  return {
    message: needsSignIn ? 'The server does not accept your sign-in.' : 'The server is not answering.',
    needsSignIn,
  };
}
