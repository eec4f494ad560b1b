import { expect } from 'chai';
import { buildAddCommand } from '../support/commands.ts';
import { fetchServerState } from '../support/replica.ts';
import { waitUntil } from '../support/wait.ts';
import { SoakDevice } from './soak-device.ts';
import { SocketListener } from './socket-listener.ts';

const DEVICES_PER_MEMBER = 2;
const NOTIFICATION_TIMEOUT_MS = 5000;

/**
 * Users who share two lists, each with a socket and two syncing devices. The last user is a guest, who is repeatedly
 * removed and invited again.
 */
export class Household {
  devices = [];
  lists = [];
  /** By list index, the time at which the guest's removal was acknowledged. Cleared before the guest rejoins. */
  #guestRemovedAt = [undefined, undefined];

  constructor(memberApis, tryRequest) {
    [this.owner, this.guest] = [memberApis[0], memberApis.at(-1)];
    this.tryRequest = tryRequest;
    this.listeners = memberApis.map((api) => new SocketListener(api, tryRequest));
    this.devices = memberApis.flatMap((api, index) =>
      Array.from({ length: DEVICES_PER_MEMBER }, () => new SoakDevice(api, tryRequest, this.listeners[index])),
    );
  }

  pickDevices(count, random, { withGuest }) {
    const candidates = this.devices.filter(({ api }) => withGuest || api !== this.guest);
    return Array.from({ length: count }, () => candidates.splice(Math.floor(random() * candidates.length), 1)[0]);
  }

  /** Creates both lists, and adds every member to them. Call before fault injection starts. */
  async createSharedLists() {
    this.guestId = (await this.guest.ok('GET', '/me')).id;
    for (const name of ['First', 'Second']) {
      const { id } = await this.owner.ok('POST', '/lists', { name });
      this.lists.push(id);
      for (const api of new Set(this.devices.slice(DEVICES_PER_MEMBER).map((device) => device.api))) {
        const { code } = await this.owner.ok('POST', `/lists/${id}/invitations`, { role: 'editor' });
        await api.ok('POST', '/invitations/accept', { code });
      }
    }
  }

  /**
   * Adds the guest to the list if they were removed. Otherwise removes them, by their own request if `isSelfRemoval`.
   * Returns whether the guest is now known to be removed.
   */
  async toggleGuestMembership(listIndex, isSelfRemoval) {
    const path = `/lists/${this.lists[listIndex]}`;
    if (this.#guestRemovedAt[listIndex] === undefined) {
      const response = await this.tryRequest(
        isSelfRemoval ? this.guest : this.owner,
        'DELETE',
        `${path}/members/${this.guestId}`,
      );
      if (response) expect(response.status, 'removing the guest').to.be.oneOf([204, 404]);
      if (response) this.#guestRemovedAt[listIndex] = performance.now();
      return Boolean(response);
    }
    const invitation = await this.tryRequest(this.owner, 'POST', `${path}/invitations`, { role: 'editor' });
    if (!invitation) return true;
    this.#guestRemovedAt[listIndex] = undefined;
    const response = await this.tryRequest(this.guest, 'POST', '/invitations/accept', { code: invitation.body.code });
    if (response) expect(response.status, 'accepting an invitation').to.equal(200);
    return false;
  }

  /** Whether `api` is the guest's, and the guest has been removed from the list since before `start`. */
  #wasRemovedBefore(api, listIndex, start) {
    return api === this.guest && this.#guestRemovedAt[listIndex] < start;
  }

  /** Sends a request on one list or both. `isDenied` is true if access was denied, which only the guest's may be. */
  async request(api, lists, method, path, body = undefined, headers = {}) {
    const start = performance.now();
    const response = await this.tryRequest(api, method, path, body, headers);
    const isDenied = response?.status === 404 && response.body.reason === 'list_not_found';
    if (isDenied && api !== this.guest) throw new Error(`A member was denied ${method} ${path}`);
    if (response && !isDenied && lists.some((listIndex) => this.#wasRemovedBefore(api, listIndex, start))) {
      throw new Error(`A removed member still had access: ${method} ${path} returned ${response.status}`);
    }
    return { start, end: response && performance.now(), response, isDenied };
  }

  /** Call only while the guest is removed from the list. */
  async checkGuestCannotCommand(listIndex) {
    const commands = [buildAddCommand({}, { todoId: 'guest', list: this.lists[listIndex] })];
    const response = await this.tryRequest(this.guest, 'POST', '/commands', { commands });
    if (response)
      expect(response.body.results[0].outcome, 'A removed member still had access').to.be.oneOf(['refused', 'unknown']);
  }

  /** Pulls changes in pages of `limit`, until there are no more or a request fails. */
  async sync(device, limit) {
    await device.listener.ensureOpen();
    for (const { start, lists = [], todos, records } of await device.pull(limit)) {
      const returnedListIds = [...lists.map(({ id }) => id), ...[...todos, ...records].map(({ listId }) => listId)];
      const isLeaked = (id, listIndex) =>
        returnedListIds.includes(id) && this.#wasRemovedBefore(device.api, listIndex, start);
      if (this.lists.some(isLeaked)) throw new Error('A removed member still had access: /sync returned the list');
    }
  }

  /** Call after fault injection has ended and the queues have drained. */
  async checkSockets(timeoutMs) {
    async function checkNotification(listener) {
      expect(await listener.ensureOpen(), 'A socket did not open').to.equal(true);
      const previousCount = listener.notificationCount;
      await listener.api.ok('POST', '/todos', { id: 'last', description: 'Soak', priority: 'low' });
      await waitUntil(
        () => expect(listener.notificationCount, 'A socket received no change notification').to.be.above(previousCount),
        NOTIFICATION_TIMEOUT_MS,
      );
    }
    // The socket may reach its idle timeout at any moment, so the whole check is retried.
    for (const listener of this.listeners) await waitUntil(() => checkNotification(listener), timeoutMs);
  }

  /** Call after fault injection has ended. */
  async checkDevices(timeoutMs) {
    for (const device of this.devices) {
      const expectedState = await waitUntil(() => fetchServerState(device.api));
      await waitUntil(
        async () => expect(await device.refresh(), 'A device did not converge').to.eql(expectedState),
        timeoutMs,
      );
    }
  }
}
