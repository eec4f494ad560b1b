import { getPrefixRange, type Store } from '../lib/store.ts';
import { revokeSignIns } from './adapter.ts';
import { hasLegacyRegistration, removeLegacyRegistration, takeRegistrations } from './registrations.ts';
import { deriveSubject, type User } from './tokens.ts';

const KEY_PREFIX = 'user/';

/** Users that were stored by 0.1.0 have only `name`, `admin` and `totpKey`. */
export interface PoolUser extends User {
  /** The user's TOTP secret, in base 32. */
  totpKey?: string;
  /** True from an invitation or a password reset until the next sign-in. */
  hasTemporaryPassword?: boolean;
  disabled?: boolean;
}

/** The local pool's users, by subject. They are held in memory, and each change is written to the store. */
export class PoolUsers {
  readonly #store: Store;
  readonly #dataDirectory: string;
  readonly #usersBySubject: Map<string, PoolUser>;
  #lastWrite: Promise<unknown> = Promise.resolve();

  private constructor(store: Store, dataDirectory: string, usersBySubject: Map<string, PoolUser>) {
    this.#store = store;
    this.#dataDirectory = dataDirectory;
    this.#usersBySubject = usersBySubject;
  }

  static async open(store: Store, dataDirectory: string): Promise<PoolUsers> {
    const entries = await store.iterator(getPrefixRange(KEY_PREFIX)).all();
    const users = new Map<string, PoolUser>(
      entries.map(([key, text]) => [key.slice(KEY_PREFIX.length), JSON.parse(text)]),
    );
    return new PoolUsers(store, dataDirectory, users);
  }

  /** Returns all users, in order of subject. */
  async list(): Promise<PoolUser[]> {
    await this.#importRegistrations();
    return [...this.#usersBySubject].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, user]) => user);
  }

  async find(subject: string): Promise<PoolUser | undefined> {
    await this.#importRegistrations();
    return this.#usersBySubject.get(subject);
  }

  /** Whether `name` may sign in when sign-up is closed. */
  async isInvited(name: string): Promise<boolean> {
    return (await this.find(deriveSubject(name))) !== undefined || hasLegacyRegistration(this.#dataDirectory, name);
  }

  /** Creates the user `name`, or applies `changes` to the existing one. */
  async save(name: string, changes: Partial<PoolUser>): Promise<PoolUser> {
    const subject = deriveSubject(name);
    const user = { name, admin: false, ...this.#usersBySubject.get(subject), ...changes };
    this.#usersBySubject.set(subject, user);
    await this.#enqueueWrite(() => this.#store.put(KEY_PREFIX + subject, JSON.stringify(user)));
    return user;
  }

  /** Records a sign-in. `admin` adds the user to the administrators' group, and never removes them from it. */
  recordSignIn({ name, admin }: User, changes: Partial<PoolUser> = {}): Promise<PoolUser> {
    return this.save(name, { ...changes, hasTemporaryPassword: false, ...(admin && { admin }) });
  }

  async delete(name: string): Promise<void> {
    const subject = deriveSubject(name);
    this.#usersBySubject.delete(subject);
    removeLegacyRegistration(this.#dataDirectory, name);
    await this.#enqueueWrite(() => this.#store.del(KEY_PREFIX + subject));
    await this.signOut(name);
  }

  /** Revokes the user's refresh tokens. As on AWS, their access tokens still verify offline. */
  signOut(name: string): Promise<void> {
    return revokeSignIns(this.#store, deriveSubject(name));
  }

  async #importRegistrations(): Promise<void> {
    await Promise.all(takeRegistrations(this.#dataDirectory).map((user) => this.recordSignIn(user)));
  }

  /** LevelDB does not order concurrent writes. */
  #enqueueWrite(write: () => Promise<void>): Promise<void> {
    const result = this.#lastWrite.then(write, write);
    this.#lastWrite = result;
    return result;
  }
}
