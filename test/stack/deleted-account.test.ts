import { ACCOUNT_HEADER } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { toBearerHeaders } from '../support/http.ts';
import { openSocket } from '../support/sockets.ts';
import { useStack } from '../support/stack.ts';
import { readPartition, removeItem, waitUntilAccountPurged } from '../support/tables.ts';
import { waitUntil } from '../support/wait.ts';

describe('a deleted account', () => {
  const stack = useStack();
  let userCount = 0;

  /** `device` sends the account's `createdAt` with each request, as the app does. */
  async function createAccount() {
    const headers = toBearerHeaders(await stack.token(`deleted-${++userCount}`));
    const user = stack.as(headers);
    const { id, createdAt } = await user.ok('PATCH', '/me', { name: 'Alice' });
    const device = stack.as({ ...headers, [ACCOUNT_HEADER]: createdAt });
    await device.ok('GET', '/sync');
    const readProfile = async () => (await readPartition(stack, `USER#${id}`)).find(({ sk }) => sk.S === 'PROFILE');
    async function deleteAccount() {
      await user.ok('DELETE', '/me');
      await waitUntilAccountPurged(stack, { id });
    }
    return { user, device, readProfile, deleteAccount };
  }

  it('is recreated by a write, and not by polling', async () => {
    const { user, readProfile, deleteAccount } = await createAccount();
    await deleteAccount();
    for (const path of ['/sync', '/me', '/todos', '/lists', '/search']) await user.ok('GET', path);
    await user.ok('POST', '/sync/ticket');
    expect(await readProfile())
      .to.include.keys('ttl')
      .and.not.have.any.keys('createdAt', 'gsi1pk');

    await user.save('a');
    expect(await readProfile())
      .to.include.keys('createdAt', 'gsi1pk')
      .and.not.include.keys('ttl');
  });

  it('refuses every request of a device that holds its data, also once it is recreated', async () => {
    const { user, device, readProfile, deleteAccount } = await createAccount();
    const commands = [{ id: 'queued', type: 'add', text: 'Queued offline' }];
    await device.ok('POST', '/commands', { commands: [{ id: 'earlier', type: 'add', text: 'Earlier' }] });
    await deleteAccount();
    const sendRequests = async () =>
      [await device.post('/commands', { commands }), await device.get('/sync'), await device.get('/lists')].map(
        ({ status, body }) => `${status} ${body.code}`,
      );
    expect(await sendRequests()).to.eql(Array(3).fill('401 account_deleted'));
    expect(await readProfile()).to.include.keys('ttl');

    await user.save('a');
    expect(await sendRequests()).to.eql(Array(3).fill('401 account_deleted'));
    expect(await user.ok('GET', '/todos')).to.have.length(1);
  });

  it("stores nothing for that device's requests after the profile has expired", async () => {
    const { device, readProfile, deleteAccount } = await createAccount();
    await deleteAccount();
    await removeItem(stack, await readProfile());
    for (const path of ['/sync', '/lists']) expect((await device.get(path)).body.code).to.equal('account_deleted');
    expect(await readProfile()).to.equal(undefined);
  });

  it('has its sockets closed', async () => {
    const { device, deleteAccount } = await createAccount();
    const socket = await openSocket((await device.ok('POST', '/sync/ticket')).url);
    await deleteAccount();
    await waitUntil(() => expect(socket.closeCode).to.equal(1000));
  });
});
