import { getListIdSource, isRoleAtLeast, routes } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { toBearerHeaders } from '../../support/http.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { useStack } from '../../support/stack.ts';
import { readPartition } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';
import { ARCHIVING_CONFIG } from '../events/config.ts';

const SECRET = 'For members only';
const ACCEPT = { accept: 'application/json, text/event-stream' };
const KEY_SCOPES = ['todos:read', 'todos:write', 'feeds:read'];
const READ_BY_ALL_LISTS_KEY = [routes.getMe, routes.listLists, routes.getList, routes.listMembers];

/** These routes run last, since they remove the data that other routes need. */
const DESTRUCTIVE_ROUTES = [
  'moveTodo',
  'deleteTodo',
  'deleteArchived',
  'deleteTrashed',
  'deleteMember',
  'deleteList',
  'deleteMe',
];
const ROUTES = Object.entries(routes).toSorted(
  ([a], [b]) => DESTRUCTIVE_ROUTES.indexOf(a) - DESTRUCTIVE_ROUTES.indexOf(b),
);

describe('every route, pointed at a shared list,', () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });

  /** Creates a list with one resource of each kind. `requestFor` builds a route's valid request for that list. */
  async function createFixture() {
    const [owner, otherMember] = [await createTestUser(stack), await createTestUser(stack)];
    const list = await createSharedList(owner, SECRET);
    await list.addMember(otherMember);
    await list.save(owner, 'a', { description: SECRET });
    await list.save(owner, 'old', { description: SECRET, done: true });
    await list.save(owner, 'gone', { description: SECRET });
    const job = await owner.ok('POST', list.toListPath('/imports'), SECRET);
    await waitUntil(async () => expect(await owner.all(list.toListPath('/archive'))).to.have.length(1));
    const invitation = await list.invite();
    const ids = { todos: 'a', archive: 'old', trash: 'gone', imports: job.id, lists: list.id };
    const fields = {
      description: SECRET,
      priority: 'low',
      name: SECRET,
      role: 'viewer',
      commands: [{ id: 'c', type: 'edit', todoId: 'a', set: { notes: SECRET } }],
    };
    function buildRequest(route) {
      const params = { id: ids[route.path.split('/')[1]], userId: otherMember.id, invitationId: invitation.id };
      const path = route.path.replace(/\{(\w+)\}/g, (_, name) => params[name] ?? 'x');
      if (route === routes.mcp) return { path: list.toListPath(path), body: { jsonrpc: '2.0', id: 1, method: 'ping' } };
      const body = route.role === 'none' ? {} : { ...fields, list: list.id };
      return { path: list.toListPath(path), body: route.uploadBytes ? 'A row' : route.body && body };
    }
    return { owner, list, requestFor: buildRequest };
  }

  const createMemberFactory =
    (role) =>
    async ({ list }) => ({ user: await list.addMember(await createTestUser(stack), role), role });
  const createFormerMember = async (fixture, listScope = fixture.list.id) => {
    const { user } = await createMemberFactory('editor')(fixture);
    const keys = await createKeys(user, listScope);
    await user.ok('GET', fixture.list.toListPath('/todos'));
    await stack.as(toBearerHeaders(keys.key)).ok('GET', fixture.list.toListPath('/todos'));
    await stack.as().ok('GET', fixture.list.toListPath(`/feeds/todos.json?key=${keys.feedKey}`));
    await fixture.list.remove(user);
    return { user, keys };
  };
  async function createKeys(user, list) {
    const createKey = async (scopes) => (await user.ok('POST', '/keys', { name: 'k', scopes, list })).key;
    return { key: await createKey(KEY_SCOPES), feedKey: await createKey(['feeds:read']), isForAll: list === '*' };
  }
  const createKeyFactory = (role, listScope) => async (fixture) => ({
    ...(await createKeys((await createMemberFactory(role)(fixture)).user, listScope ?? fixture.list.id)),
    role,
  });

  /** Each factory returns a signed-in `user` or API keys, and the caller's `role` in the list. */
  const CALLERS = {
    'its owner': async ({ owner }) => ({ user: owner, role: 'owner' }),
    'an editor': createMemberFactory('editor'),
    'a viewer': createMemberFactory('viewer'),
    'a former member': async (fixture) => ({ user: (await createFormerMember(fixture)).user }),
    'a stranger': async () => ({ user: await createTestUser(stack) }),
    'an administrator': async () => ({ user: await createTestUser(stack, { admin: true }), admin: true }),
    "the owner's key for it": async ({ owner, list }) => ({ ...(await createKeys(owner, list.id)), role: 'owner' }),
    "an editor's key for it": createKeyFactory('editor'),
    "a viewer's key for it": createKeyFactory('viewer'),
    "a former member's key for it, which the gateway has cached": async (fixture) =>
      (await createFormerMember(fixture)).keys,
    "the owner's key for another list": async ({ owner }) => createKeys(owner, (await createSharedList(owner)).id),
    "the owner's key for no list": ({ owner }) => createKeys(owner),
    "the owner's key for all lists": async ({ owner }) => ({ ...(await createKeys(owner, '*')), role: 'owner' }),
    "a viewer's key for all lists": createKeyFactory('viewer', '*'),
    "a former member's key for all lists": async (fixture) => (await createFormerMember(fixture, '*')).keys,
  };

  function getExpectedOutcome(route, { user, role, admin, isForAll }) {
    const scopes = user ? ['todos:read', 'todos:write', 'account', ...(admin ? ['admin'] : [])] : KEY_SCOPES;
    if (user && route.scope === 'feeds:read') return '401';
    const isOpen = route.scope === 'public' || (isForAll && READ_BY_ALL_LISTS_KEY.includes(route));
    if (!isOpen && !scopes.includes(route.scope)) return '403 missing_scope';
    if (!getListIdSource(route)) return 'not about the list';
    if (!role) return '404 not_found';
    // The request removes someone else.
    return isRoleAtLeast(role, route === routes.deleteMember ? 'owner' : route.role) ? 'served' : '403 missing_role';
  }

  for (const [name, createActor] of Object.entries(CALLERS)) {
    it(`treats ${name} as the route table says`, async () => {
      const fixture = await createFixture();
      const actor = await createActor(fixture);
      // A member sees only what was deleted after they joined.
      await fixture.owner.ok('DELETE', fixture.list.toListPath('/todos/gone'));
      const readListItems = async () =>
        (await readPartition(stack, `LIST#${fixture.list.id}`)).filter(({ sk }) => sk.S !== 'FANOUT');
      await stack.settled();
      const before = await readListItems();

      for (const [routeName, route] of ROUTES) {
        const { path, body } = fixture.requestFor(route);
        const isFeed = route.scope === 'feeds:read' && actor.feedKey;
        const caller = actor.user ?? stack.as(isFeed ? {} : toBearerHeaders(actor.key));
        const response = await caller.call(route.method, isFeed ? `${path}&key=${actor.feedKey}` : path, body, ACCEPT);
        const outcome =
          response.status < 300 ? 'served' : [response.status, response.body?.code].filter(Boolean).join(' ');
        const expected = getExpectedOutcome(route, actor);
        if (expected === 'not about the list') expect(response.status, routeName).to.be.below(500);
        else expect(outcome, routeName).to.equal(expected);
        if (!actor.role) expect(response.text, routeName).not.to.include(SECRET);
        if (routeName === 'deleteList' && !isRoleAtLeast(actor.role ?? 'viewer', 'editor')) {
          expect(await readListItems()).to.eql(before);
        }
      }
    });
  }
});
