import { CHANGE_NOTIFICATION, routes, Ticket } from '@todo-stack/shared-types';
import type { ApiClient } from '../client/api-client.ts';
import { hasCode } from '../client/api-error.ts';
import { sleep } from '../sleep.ts';
import { KEEP_ALIVE_MS } from './poll-schedule.ts';
import type { Replica } from './replica.ts';

/** If the last socket worked, polling stays suspended for this long, since a connect is followed by a pull anyway. */
const GRACE_PERIOD_MS = 2000;
const CONNECT_TIMEOUT_MS = 15_000;
const MIN_RETRY_DELAY_MS = 1000;
const MAX_RETRY_DELAY_MS = 900_000;
/** A socket that closes sooner counts as a failure, so that devices which evict each other's sockets back off. */
const STABLE_AFTER_MS = 60_000;

/** Holds the WebSocket that delivers change notifications. Without one the engine polls, so no failure is reported. */
export class ChangeSocket {
  readonly #api: ApiClient;
  readonly #replica: Replica;
  readonly #onChange: () => void;
  /** False once the stack has said that it has no WebSocket API. */
  #isAvailable = true;

  constructor(api: ApiClient, replica: Replica, onChange: () => void) {
    this.#api = api;
    this.#replica = replica;
    this.#onChange = onChange;
  }

  /** Connects, and reconnects with backoff, until `signal` is aborted. */
  async stayConnected(signal: AbortSignal): Promise<void> {
    await this.#replica.ready;
    for (let failureCount = 0; this.#isAvailable && !signal.aborted;) {
      const startedAt = Date.now();
      await this.#connect(signal);
      if (signal.aborted) return;
      this.markDisconnected();
      failureCount = Date.now() - startedAt > STABLE_AFTER_MS ? 0 : failureCount + 1;
      const maxDelay = Math.min(MAX_RETRY_DELAY_MS, MIN_RETRY_DELAY_MS * 2 ** failureCount);
      await sleep((0.5 + Math.random() / 2) * maxDelay, signal);
    }
  }

  /** Makes all tabs poll again. */
  markDisconnected(): void {
    this.#setLiveSince(undefined);
  }

  /** Resolves when the socket has closed, or has failed to open. */
  async #connect(signal: AbortSignal): Promise<void> {
    const { liveSince, device } = this.#replica.state.facts;
    if (liveSince) this.#setLiveSince(Date.now());
    const graceTimer = setTimeout(() => signal.aborted || this.markDisconnected(), GRACE_PERIOD_MS);
    try {
      const ticket = this.#api.read(routes.createTicket, Ticket, { query: { device } });
      // The next tab must not wait for a request that hangs.
      const url = (await Promise.race([ticket, sleep(CONNECT_TIMEOUT_MS, signal)]))?.url;
      if (url && !signal.aborted) await this.#listen(new WebSocket(url), signal, () => clearTimeout(graceTimer));
    } catch (error) {
      this.#isAvailable = !hasCode(error, 'not_available');
    }
    clearTimeout(graceTimer);
  }

  #listen(socket: WebSocket, signal: AbortSignal, onOpen: () => void): Promise<void> {
    return new Promise((resolve) => {
      const connectTimer = setTimeout(close, CONNECT_TIMEOUT_MS);
      const keepAliveTimer = setInterval(() => socket.send('ping'), KEEP_ALIVE_MS);
      function close(): void {
        clearTimeout(connectTimer);
        clearInterval(keepAliveTimer);
        signal.removeEventListener('abort', close);
        socket.close();
        resolve();
      }
      signal.addEventListener('abort', close);
      socket.onclose = close;
      socket.onmessage = ({ data }) => data === CHANGE_NOTIFICATION && this.#onChange();
      socket.onopen = () => {
        clearTimeout(connectTimer);
        onOpen();
        this.#setLiveSince(Date.now());
        // A change from before the socket was open caused no notification.
        this.#onChange();
      };
    });
  }

  #setLiveSince(liveSince: number | undefined): void {
    if (liveSince !== this.#replica.state.facts.liveSince) void this.#replica.update({ facts: { liveSince } });
  }
}
