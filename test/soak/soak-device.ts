import { setTimeout as sleep } from 'node:timers/promises';
import { ApiError } from '@todo-stack/sdk';
import { expect } from 'chai';
import { Device } from '../support/device.ts';

export const EXACTLY_ONCE_VIOLATION = 'A command was not applied exactly once';
const MAX_ATTEMPTS = 50;
const RETRY_DELAY_MS = 200;

/** The sync engine on an unreliable network: some commands are sent twice concurrently, and some responses discarded. */
export class SoakDevice extends Device {
  #tryRequest;
  /** What the current call of `pull` or `sendCommands` has set and received. */
  #round = { limit: '', pages: [], results: new Map(), random: () => 1 };

  constructor(api, tryRequest, listener = undefined) {
    super((method, path, body) => (method === 'GET' ? this.#fetchPage(path) : this.#postCommands(path, body)));
    Object.assign(this, { api, listener });
    this.#tryRequest = tryRequest;
  }

  /** Returns the pages that were received, each with the time `start` of its request. */
  async pull(limit) {
    Object.assign(this.#round, { limit, pages: [] });
    await this.engine.refresh();
    this.#rethrowAssertion();
    this.#round.limit = '';
    return this.#round.pages.splice(0);
  }

  /** Queues `commands`, and pushes until each has an outcome. Returns the last results. */
  async sendCommands(commands, random) {
    const results = new Map();
    Object.assign(this.#round, { results, random });
    await this.queue.enqueue(
      commands.map((command) => ({ command, todo: { id: command.todoId, listId: command.list } })),
    );
    for (let attemptCount = 0; this.queue.getPending().length > 0; attemptCount++) {
      expect(attemptCount, `attempts to send ${JSON.stringify(commands)}`).to.be.below(MAX_ATTEMPTS);
      if (attemptCount > 0) await sleep(RETRY_DELAY_MS);
      await this.engine.push();
      this.#rethrowAssertion();
    }
    return commands.map(({ id }) => results.get(id));
  }

  /** The engine catches every error of a round, so one that is not a failed request is thrown here. */
  #rethrowAssertion() {
    if (this.error && !(this.error instanceof ApiError)) throw this.error;
  }

  async #fetchPage(path) {
    const start = performance.now();
    const response = await this.#tryRequest(this.api, 'GET', `${path}&limit=${this.#round.limit}`);
    if (!response) return undefined;
    expect(response.status, 'GET /sync').to.equal(200);
    this.#round.pages.push({ ...response.body, start });
    return response;
  }

  async #postCommands(path, body) {
    const { random, results } = this.#round;
    const [isDuplicated, isResponseLost] = [random() < 0.2, random() < 0.2];
    const postOnce = () => this.#tryRequest(this.api, 'POST', path, body);
    const [response] = await Promise.all([postOnce(), isDuplicated && postOnce()]);
    if (!response || isResponseLost) return undefined;
    expect(response.status, `POST /commands: ${response.text}`).to.equal(200);
    for (const result of response.body.results) results.set(result.id, result);
    return response;
  }
}
