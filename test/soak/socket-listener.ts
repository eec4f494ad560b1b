import { CHANGE_NOTIFICATION } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { openSocket } from '../support/sockets.ts';

/** A user's socket for change notifications, which is reopened after a restart or an AWS limit closes it. */
export class SocketListener {
  notificationCount = 0;
  connectionCount = 0;
  #socket = undefined;
  #opening = undefined;

  constructor(api, tryRequest) {
    Object.assign(this, { api, tryRequest });
  }

  /** Opens the socket if necessary, and returns whether it is open. Injected faults may prevent opening it. */
  async ensureOpen() {
    if (this.#socket && !this.#socket.closeCode) return true;
    this.#opening ??= this.#open().finally(() => {
      this.#opening = undefined;
    });
    return this.#opening;
  }

  async #open() {
    const ticket = await this.tryRequest(this.api, 'POST', '/sync/ticket');
    if (!ticket) return false;
    expect(ticket.status, 'POST /sync/ticket').to.equal(201);
    const socket = await openSocket(ticket.body.url).catch(() => undefined);
    if (typeof socket !== 'object') return false;
    this.connectionCount++;
    this.#socket = socket.on('message', () => {
      for (const message of socket.messages.splice(0))
        expect(message, 'the socket message').to.equal(CHANGE_NOTIFICATION);
      this.notificationCount++;
    });
    return true;
  }
}
