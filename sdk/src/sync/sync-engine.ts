import type { ReplayContext } from '@todo-stack/shared-types/rules';
import type { ApiClient } from '../client/api-client.ts';
import { CommandQueue } from './command-queue.ts';
import { pullChanges } from './inbox.ts';
import { pushCommands } from './outbox.ts';
import { getNextPollTime, recordPoll } from './poll-schedule.ts';
import type { Replica } from './replica.ts';

const MIN_RETRY_DELAY_MS = 2000;
const MAX_RETRY_DELAY_MS = 60_000;

export interface SyncEngineOptions {
  api: ApiClient;
  replica: Replica;
  /** The Web Lock under which all tabs with this replica's storage take turns. */
  lockName: string;
  getReplayContext(): ReplayContext;
  isSignedIn(): boolean;
  /** While this is false, commands are sent and no poll is due. */
  isVisible(): boolean;
  onSuccess(): void;
  /** Called after each pull, when the replica is up to date. */
  onPulled?(): void;
  /** `failureCount` is the number of consecutive failed rounds. */
  onFailure(error: unknown, failureCount: number): Promise<void>;
}

/** Decides when to push commands and pull changes. Tabs count each other's polls as their own. */
export class SyncEngine {
  readonly #options: SyncEngineOptions;
  readonly #queue: CommandQueue;
  #activeAt = Date.now();
  #isNotified = false;
  #failureCount = 0;
  #retryAt = 0;
  #runningRoundCount = 0;

  constructor(options: SyncEngineOptions) {
    this.#options = options;
    this.#queue = new CommandQueue(options.replica);
  }

  recordActivity(): void {
    this.#activeAt = Date.now();
  }

  /** The server may have changes. They are pulled as soon as possible, and once for any number of calls meanwhile. */
  notifyChange(): void {
    this.#isNotified = true;
    this.runIfDue();
  }

  /** Starts a round if a command is pending or a poll is due. It is cheap otherwise. */
  runIfDue(): void {
    if (this.#runningRoundCount > 0) return;
    const now = Date.now();
    // A `retryAt` beyond the longest delay means that the clock was set back.
    const isBackingOff = now < this.#retryAt && this.#retryAt <= now + MAX_RETRY_DELAY_MS;
    if (!isBackingOff && (this.#queue.getPending().length > 0 || this.#isPollDue())) void this.#runRound(false);
  }

  /** Pushes the pending commands now. It never rejects: a failure goes to `onFailure`. */
  push(): Promise<void> {
    return this.#runRound(false);
  }

  /** Pushes and pulls now. It never rejects: a failure goes to `onFailure`. */
  refresh(): Promise<void> {
    return this.#runRound(true);
  }

  async #runRound(mustPull: boolean): Promise<void> {
    const { replica, lockName, onSuccess, onFailure, isSignedIn } = this.#options;
    this.#runningRoundCount++;
    try {
      await replica.ready;
      await navigator.locks.request(lockName, () => this.#pushAndPull(mustPull));
      this.#failureCount = 0;
      this.#retryAt = 0;
      onSuccess();
    } catch (error) {
      this.#retryAt = Date.now() + Math.min(MAX_RETRY_DELAY_MS, MIN_RETRY_DELAY_MS * 2 ** this.#failureCount++);
      await onFailure(error, this.#failureCount);
    } finally {
      this.#runningRoundCount--;
    }
    if (this.#isNotified && isSignedIn()) this.runIfDue();
  }

  async #pushAndPull(mustPull: boolean): Promise<void> {
    const { api, replica, getReplayContext, isSignedIn } = this.#options;
    if (!isSignedIn()) return;
    await replica.reload();
    await pushCommands(api, replica, getReplayContext);
    if (!mustPull && !this.#isPollDue()) return;
    const polls = recordPoll(replica.state.facts.polls, Date.now());
    const wasNotified = this.#isNotified;
    this.#isNotified = false;
    await pullChanges(api, replica).catch((error: unknown) => {
      this.#isNotified ||= wasNotified;
      throw error;
    });
    await replica.update({ facts: { polls } });
    this.#options.onPulled?.();
    // The user may have queued more commands during the pull.
    await pushCommands(api, replica, getReplayContext);
  }

  #isPollDue(): boolean {
    const now = Date.now();
    const { polls, liveSince } = this.#options.replica.state.facts;
    const conditions = { activeAt: this.#activeAt, liveSince, isNotified: this.#isNotified };
    return this.#options.isVisible() && now >= getNextPollTime(polls, conditions, now);
  }
}
