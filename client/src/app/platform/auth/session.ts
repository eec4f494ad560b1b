import { computed, Injectable, inject, signal } from '@angular/core';
import { ApiError, createNetworkError } from '@todo-stack/sdk';
import { ErrorResponse, type User, type UserManager } from 'oidc-client-ts';
import { CONFIG } from '../config';
import { clearPendingLogout, isLogoutPending, logOut, resumeLogout } from './logout';
import { createUserManager, getUserDisplayName } from './provider';

const RENEW_BEFORE_SECONDS = 30;
const SESSION_ENDED_MESSAGE = 'Your session has ended. Sign in again to carry on.';
/** Set in localStorage when the session expires. Tabs keep their drafts then, and discard them after a sign-out. */
const EXPIRED_KEY = 'session-expired';
// These two carry a value in sessionStorage across the redirect to the provider's logout.
const NOTICE_KEY = 'sign-out-notice';
const RETURN_PATH_KEY = 'sign-in-return-path';

/** The sign-in state. One page load serves one user, so in-memory data cannot leak to the next user. */
@Injectable({ providedIn: 'root' })
export class Session {
  private readonly config = inject(CONFIG);
  private readonly manager = createUserManager(this.config);
  private readonly user = signal<User | null>(null);

  /** False under `auth: none`. */
  readonly isSignInRequired = this.manager !== undefined;
  readonly state = signal<'in' | 'out' | 'leaving'>(this.isSignInRequired ? 'out' : 'in');
  /** Set when a sign-in fails or the session expires. */
  readonly errorMessage = signal<string | undefined>(undefined);
  /** A confirmation for the welcome page. */
  readonly notice = signal<string | undefined>(undefined);
  readonly subject = computed(() => this.user()?.profile.sub);
  readonly name = computed(() => {
    const user = this.user();
    return user ? getUserDisplayName(user) : undefined;
  });

  async start(): Promise<void> {
    const { manager } = this;
    if (!manager) return;
    if (new URLSearchParams(location.search).has('state')) await this.finishSignIn(manager);
    this.user.set(await manager.getUser());
    if (this.user()) this.state.set('in');
    else this.startSignedOut();
    addEventListener('storage', () => void this.syncWithOtherTabs(manager));
    // The back button can restore a cached page from before a sign-in or sign-out.
    addEventListener('pageshow', ({ persisted }) => persisted && location.reload());
  }

  async signIn(returnPath = location.pathname + location.search + location.hash): Promise<void> {
    const { manager } = this;
    if (!manager) return;
    try {
      if (isLogoutPending()) {
        sessionStorage.setItem(RETURN_PATH_KEY, returnPath);
        if (await resumeLogout(manager, this.config)) return;
        sessionStorage.removeItem(RETURN_PATH_KEY);
      }
      await manager.signinRedirect({ state: returnPath, prompt: isLogoutPending() ? 'login' : undefined });
    } catch {
      sessionStorage.removeItem(RETURN_PATH_KEY);
      this.errorMessage.set('The sign-in service could not be reached. Check your connection and try again.');
    }
  }

  async signOut(eraseDevice: () => Promise<void>, notice?: string): Promise<void> {
    if (!this.manager) return;
    this.state.set('leaving');
    localStorage.removeItem(EXPIRED_KEY);
    sessionStorage.clear();
    if (notice) sessionStorage.setItem(NOTICE_KEY, notice);
    await eraseDevice();
    if (await logOut(this.manager, this.config)) return;
    // The page is not reloaded, since that needs the network where there is no service worker.
    history.replaceState(null, '', '/');
    this.startSignedOut();
    this.state.set('out');
  }

  /** Renews the token first if it is about to expire. Returns undefined if the stack has no sign-in. */
  async getAccessToken(): Promise<string | undefined> {
    if (!this.manager) return undefined;
    if ((this.user()?.expires_in ?? Number.POSITIVE_INFINITY) < RENEW_BEFORE_SECONDS) await this.renewAccessToken();
    const user = this.user();
    if (!user || this.state() !== 'in') throw new ApiError(SESSION_ENDED_MESSAGE);
    if (user.expired) throw createNetworkError();
    return user.access_token;
  }

  /** An `invalid_grant` response ends the session; an unreachable provider does not. */
  async renewAccessToken(): Promise<void> {
    const { manager } = this;
    const staleToken = this.user()?.access_token;
    if (!manager) return;
    // One request in one tab at a time: a rotating refresh token that is used twice is revoked.
    await navigator.locks.request('renew-token', async () => {
      const storedUser = await manager.getUser();
      if (!storedUser || storedUser.profile.sub !== this.subject()) return this.endSession();
      if (storedUser.access_token !== staleToken) return this.user.set(storedUser);
      if (!storedUser.refresh_token) return storedUser.expired ? this.expireSession(manager) : undefined;
      try {
        this.user.set(await manager.signinSilent());
      } catch (error) {
        if (error instanceof ErrorResponse && error.error === 'invalid_grant') await this.expireSession(manager);
      }
    });
  }

  private startSignedOut(): void {
    const returnPath = sessionStorage.getItem(RETURN_PATH_KEY);
    this.notice.set(sessionStorage.getItem(NOTICE_KEY) ?? undefined);
    // A tab that was closed or suspended during the sign-out still has its drafts.
    if (!localStorage.getItem(EXPIRED_KEY)) sessionStorage.clear();
    if (returnPath) void this.signIn(returnPath);
  }

  private async finishSignIn(manager: UserManager): Promise<void> {
    let returnPath = '/';
    try {
      const { state } = await manager.signinRedirectCallback();
      if (typeof state === 'string') returnPath = state;
      localStorage.removeItem(EXPIRED_KEY);
      clearPendingLogout();
    } catch {
      this.errorMessage.set('Signing in did not work. Please try again.');
    }
    history.replaceState(null, '', location.origin + returnPath);
  }

  private async syncWithOtherTabs(manager: UserManager): Promise<void> {
    const storedUser = await manager.getUser();
    if (!storedUser) this.endSession();
    else if (this.state() === 'in' && storedUser.profile.sub === this.subject()) this.user.set(storedUser);
    else if (this.state() !== 'leaving') location.reload();
  }

  private async expireSession(manager: UserManager): Promise<void> {
    localStorage.setItem(EXPIRED_KEY, 'true');
    await manager.removeUser();
    this.endSession();
  }

  private endSession(): void {
    if (this.state() !== 'in') return;
    this.state.set('out');
    if (localStorage.getItem(EXPIRED_KEY)) this.errorMessage.set(SESSION_ENDED_MESSAGE);
    else sessionStorage.clear();
  }
}
