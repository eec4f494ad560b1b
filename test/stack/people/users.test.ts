import { randomUUID } from 'node:crypto';
import { formatRouteKey, userRoutes } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { AwsError } from '../../../local/src/lib/aws-error.ts';
import { createPoolCaller } from '../../support/aws.ts';
import { toBearerHeaders } from '../../support/http.ts';
import { createKeyCaller, createSharedList, createTestUser } from '../../support/lists.ts';
import { createPoolUser, reconcilePool } from '../../support/people.ts';
import { createPushDevice } from '../../support/push.ts';
import { startCodeFlow } from '../../support/sign-in.ts';
import { useStack } from '../../support/stack.ts';
import { readPartition } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';

describe('managing people', () => {
  const stack = useStack();
  let admin = {};
  before(async () => {
    admin = await createPoolUser(stack, { admin: true });
  });
  const createAddress = () => `${randomUUID()}@example.com`;
  const getInbox = (address) => stack.observed.messages.filter(({ to }) => to === address);
  const waitForReason = (caller, reason) =>
    waitUntil(async () => expect((await caller.get('/todos')).body.reason).to.equal(reason));

  /** Signs in by the code flow, and returns an API client with a function that uses the refresh token. */
  async function signIn(login) {
    const { submit, finish, exchange } = await startCodeFlow(stack.outputs);
    const { access_token, refresh_token } = await finish(await submit({ login }));
    const renew = () => exchange({ grant_type: 'refresh_token', refresh_token });
    return Object.assign(stack.as(toBearerHeaders(access_token)), { renew });
  }

  it("invites a person by a mail with the app's address, and lists them before and after they sign in", async () => {
    const email = createAddress();
    const { status, body, headers } = await admin.post('/users', { email, admin: true });
    expect([status, headers.location]).to.eql([201, `${stack.outputs.apiUrl}/users/${body.id}`]);
    expect(body).to.include({ email, status: 'invited', admin: true, disabled: false });
    expect(getInbox(email)).to.have.length(1);
    const [{ text }] = getInbox(email);
    expect(text).to.include('href="http://localhost:8100"').and.include(email);
    expect(await admin.all('/users')).to.deep.include(body);

    expect(await (await signIn(email)).ok('GET', '/me')).to.include({ id: body.id, admin: true });
    expect(await admin.ok('GET', `/users/${body.id}`)).to.include({ status: 'active', admin: true });
    expect(stack.logs().join())
      .not.to.include(email)
      .and.not.include(/password: ([^<]+)/.exec(text)[1]);
  });

  it('refuses an address that is taken or malformed, and says when Cognito sends no more mail', async () => {
    expect((await admin.post('/users', { email: admin.email.toUpperCase() })).body).to.include({
      status: 409,
      reason: 'email_taken',
    });
    for (const email of [undefined, 'sam', '<b>@example.com', `sam@${'a'.repeat(130)}.com`])
      expect((await admin.post('/users', { email })).body.fieldErrors, email).to.have.keys('email');
    stack.hooks.call = (call, proceed) =>
      call.operation === 'AdminCreateUser'
        ? Promise.reject(new AwsError('LimitExceededException', 'Daily limit'))
        : proceed(call);
    expect((await admin.post('/users', { email: createAddress() })).body).to.include({ code: 'limit_reached' });
  });

  it('lists each user of the pool and each profile once, in id order, at any page size', async () => {
    const emails = Array.from({ length: 61 }, createAddress);
    for (const email of emails) await stack.cloud.poolUsers.save(email, { hasTemporaryPassword: true });
    const outsiders = [await createTestUser(stack), await createTestUser(stack)];
    const users = await admin.all('/users');
    const ids = users.map(({ id }) => id);
    expect(ids)
      .to.eql([...new Set(ids)].sort())
      .and.include.members(outsiders.map(({ id }) => id));
    expect(users.map(({ email }) => email)).to.include.members(emails);
    expect((await admin.all('/users?limit=9')).map(({ id }) => id)).to.eql(ids);

    const { id } = users.find(({ email }) => email === emails[0]);
    expect(await admin.ok('PATCH', `/users/${id}`, { disabled: true })).to.include({
      email: emails[0],
      status: 'disabled',
    });
    for (const email of emails) await stack.cloud.poolUsers.delete(email);
  });

  it('promotes and demotes a person, also for the token that they hold', async () => {
    const user = await createPoolUser(stack);
    const key = await createKeyCaller(stack, user);
    for (const isAdmin of [true, false]) {
      expect(await admin.ok('PATCH', `/users/${user.id}`, { admin: isAdmin })).to.include({ admin: isAdmin });
      for (const caller of [user, await signIn(user.email)]) {
        expect(await caller.ok('GET', '/me')).to.include({ admin: isAdmin });
        await waitUntil(async () => expect((await caller.get('/users')).status).to.equal(isAdmin ? 200 : 403));
      }
      expect((await key.get('/users')).status).to.equal(403);
    }
    const formerAdmin = await createPoolUser(stack, { admin: true });
    await admin.ok('PATCH', `/users/${formerAdmin.id}`, { admin: false });
    await waitUntil(async () => expect((await formerAdmin.get('/users')).status).to.equal(403));
  });

  it('disables the sign-in with the account, and enables both again', async () => {
    const { id, email } = await createPoolUser(stack);
    const device = await signIn(email);
    await admin.ok('PATCH', `/users/${id}`, { disabled: true });
    expect(await device.renew()).to.include({ error: 'invalid_grant' });
    expect((await (await startCodeFlow(stack.outputs)).submit({ login: email })).text).to.include('is disabled');
    expect((await admin.post(`/users/${id}/reset`)).body).to.include({ status: 409, reason: 'user_disabled' });
    expect(await admin.ok('PATCH', `/users/${id}`, { disabled: false })).to.include({ status: 'active' });
    await waitForReason(await signIn(email), undefined);
  });

  for (const [title, endSignIns] of Object.entries({
    'their own request': (user) => user.ok('POST', '/me/sign-out'),
    "an administrator's reset": async ({ id, email }) => {
      expect(await admin.ok('POST', `/users/${id}/reset`)).to.include({ status: 'invited' });
      expect(getInbox(email)[0].text).to.include('http://localhost:8100');
    },
  })) {
    it(`ends all of a person's sign-ins at ${title}, and lets them sign in again`, async () => {
      const user = await createPoolUser(stack);
      const phone = await signIn(user.email);
      await phone.ok('POST', '/subscriptions', createPushDevice('http://127.0.0.1:9/push').subscription);
      await endSignIns(user);
      expect(await phone.renew()).to.include({ error: 'invalid_grant' });
      expect(await (await signIn(user.email)).ok('GET', '/subscriptions')).to.eql([]);
      await waitForReason(phone, 'signed_out');
    });
  }

  it('sends an invitation again, with another password', async () => {
    const { id, email } = await admin.ok('POST', '/users', { email: createAddress() });
    await admin.ok('POST', `/users/${id}/reset`);
    expect(new Set(getInbox(email).map(({ text }) => text)).size).to.equal(2);
  });

  it("passes a disabled owner's lists on, and gives the administrator no access", async () => {
    const [owner, viewer, editor] = [
      await createPoolUser(stack),
      await createTestUser(stack),
      await createTestUser(stack),
    ];
    const [list, soloList, othersList] = [
      await createSharedList(owner),
      await createSharedList(owner),
      await createSharedList(editor),
    ];
    await list.addMember(viewer, 'viewer');
    await list.addMember(editor);
    await othersList.addMember(owner);
    await list.save(owner, 'kept');
    const path = `/users/${owner.id}`;
    expect((await admin.post(`${path}/transfer-lists`)).body).to.include({ status: 409, reason: 'user_enabled' });

    await admin.ok('PATCH', path, { disabled: true });
    for (const transferred of [1, 0]) expect(await admin.ok('POST', `${path}/transfer-lists`)).to.eql({ transferred });
    expect(await list.roles(editor)).to.eql({ [viewer.id]: 'viewer', [editor.id]: 'owner' });
    expect(await editor.all(list.toListPath('/todos'))).to.have.length(1);
    await editor.ok('POST', `${list.path}/invitations`, { role: 'editor' });
    for (const listPath of [list.toListPath('/todos'), soloList.toListPath('/todos'), `/todos?list=${owner.id}`])
      expect((await admin.get(listPath)).status).to.equal(404);

    await admin.ok('PATCH', path, { disabled: false });
    const remainingLists = await waitUntil(() => owner.all('/lists'));
    expect(remainingLists.map(({ id }) => id)).to.have.members([soloList.id, othersList.id]);
  });

  it("deletes a person's sign-in and data, and frees their address", async () => {
    const [user, member] = [await createPoolUser(stack), await createTestUser(stack)];
    const list = await createSharedList(user);
    await list.addMember(member);
    await user.save('private');
    const device = await signIn(user.email);
    expect((await admin.delete(`/users/${user.id}`)).status).to.equal(202);
    expect(await device.renew()).to.include({ error: 'invalid_grant' });
    await waitForReason(user, 'signed_out');
    await stack.settled();
    expect((await readPartition(stack, `USER#${user.id}`)).map(({ sk }) => sk.S)).to.eql(['PROFILE']);
    expect(await list.roles(member)).to.eql({ [member.id]: 'owner' });
    expect((await admin.get(`/users/${user.id}`)).status).to.equal(404);
    await admin.ok('POST', '/users', { email: user.email });
    expect(await (await signIn(user.email)).all('/todos')).to.eql([]);
  });

  it('disables only those who were disabled or deleted in Cognito itself, and keeps their todos', async () => {
    const [disabled, deleted, kept] = [
      await createPoolUser(stack),
      await createPoolUser(stack),
      await createPoolUser(stack),
    ];
    const outsider = await createTestUser(stack);
    await disabled.save('kept');
    await reconcilePool(stack);
    await createPoolCaller(stack)('adminDisableUser', { Username: disabled.subject });
    await createPoolCaller(stack)('adminDeleteUser', { Username: deleted.subject });
    await reconcilePool(stack);
    for (const user of [disabled, deleted]) await waitForReason(user, 'account_disabled');
    for (const { id } of [kept, outsider])
      expect(await admin.ok('GET', `/users/${id}`)).to.include({ status: 'active' });

    await admin.ok('PATCH', `/users/${disabled.id}`, { disabled: false });
    await reconcilePool(stack);
    expect(await waitUntil(() => disabled.all('/todos'))).to.have.length(1);
    expect((await admin.delete(`/users/${deleted.id}`)).status).to.equal(202);
  });

  it('refuses to disable, demote or delete the caller', async () => {
    const path = `/users/${admin.id}`;
    for (const response of [
      await admin.patch(path, { disabled: true }),
      await admin.patch(path, { admin: false }),
      await admin.delete(path),
    ])
      expect(response.body).to.include({ status: 409, reason: 'own_account' });
  });

  it('refuses what needs the pool for a user of another provider', async () => {
    const { id } = await createTestUser(stack);
    for (const response of [
      await admin.patch(`/users/${id}`, { admin: true, disabled: true }),
      await admin.post(`/users/${id}/reset`),
    ])
      expect(response.body).to.include({ status: 403, code: 'not_available' });
    expect(await admin.ok('GET', `/users/${id}`))
      .to.include({ disabled: false })
      .and.not.have.property('email');
  });

  it('gives 403 from each administrative route to a person who is no administrator', async () => {
    const user = await createPoolUser(stack);
    for (const route of Object.values(userRoutes).filter(({ path }) => path.startsWith('/users'))) {
      const body = route.body && { email: createAddress(), admin: true };
      const response = await user.call(route.method, route.path.replace('{id}', user.id), body);
      expect(response.body, formatRouteKey(route)).to.include({ status: 403, code: 'missing_scope' });
    }
  });
});
