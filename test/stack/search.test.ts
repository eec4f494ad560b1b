import { expect } from 'chai';
import { getNextLink, toBearerHeaders } from '../support/http.ts';
import { createSharedList, createTestUser } from '../support/lists.ts';
import { useStack } from '../support/stack.ts';

describe('GET /search', () => {
  const stack = useStack();
  let [kim, sam, home, work] = [];
  const buildSearchPath = (q, extraQuery = '') => `/search?q=${encodeURIComponent(q)}${extraQuery}`;
  const searchIds = async (caller, q, extraQuery = '') =>
    (await caller.all(buildSearchPath(q, extraQuery))).map(({ id }) => id);
  const createReadKey = async (list) =>
    stack.as(toBearerHeaders((await kim.ok('POST', '/keys', { name: 'k', scopes: ['todos:read'], list })).key));

  before(async () => {
    [kim, sam] = [await createTestUser(stack), await createTestUser(stack)];
    await sam.ok('PATCH', '/me', { name: 'Sam' });
    [home, , work] = [
      await createSharedList(sam, 'Home'),
      await createSharedList(kim, 'Empty'),
      await createSharedList(kim, 'Work'),
    ];
    await home.addMember(kim, 'viewer');
    await kim.save('mine', { tags: ['errand'], dueDate: '2027-01-05T23:30:00Z' });
    await kim.save('old', { done: true });
    await sam.save('secret');
    await home.save(sam, 'milk', { tags: ['Errand'], assignee: sam.id });
    await home.save(sam, 'mow', { assignee: kim.id });
    await work.save(kim, 'a-report');
  });

  it('covers all lists, in pages of any size', async () => {
    for (const extraQuery of ['', '&limit=1', '&limit=3'])
      expect(await searchIds(kim, '', extraQuery)).to.eql(['mine', 'milk', 'mow', 'a-report']);
    expect(await searchIds(kim, '@errand or #work')).to.eql(['mine', 'milk', 'a-report']);
    expect(await kim.ok('GET', buildSearchPath('+me'))).to.eql([await kim.ok('GET', home.toListPath('/todos/mow'))]);
  });

  it("keeps to the list that is named, or to a key's own", async () => {
    expect(await searchIds(kim, 'todo', `&list=${home.id}`)).to.eql(['milk', 'mow']);
    expect(await searchIds(await createReadKey(work.id), 'todo')).to.eql(['a-report']);
    expect(await searchIds(await createReadKey(undefined), 'todo')).to.eql(['mine']);
    expect(await searchIds(await createReadKey('*'), 'todo')).to.have.length(4);
  });

  it("reads members' profiles only for a search that depends on them", async () => {
    const bodies = [];
    stack.hooks.call = (call, proceed) => bodies.push(String(call.body)) && proceed(call);
    const hasReadProfile = () =>
      bodies.some((body) => body.includes('RequestItems') && body.includes(`USER#${sam.id}`));
    await searchIds(kim, '+me or #home');
    expect(hasReadProfile()).to.equal(false);
    expect(await searchIds(kim, '-(-+sa)')).to.eql(['milk']);
    expect(hasReadProfile()).to.equal(true);
  });

  it('finds a series by its last completion, which a skip leaves and an undo takes back', async () => {
    const [ann, bob] = [await createTestUser(stack), await createTestUser(stack)];
    await ann.ok('PATCH', '/me', { name: 'Ann' });
    const list = await createSharedList(bob);
    await list.addMember(ann);
    await list.save(bob, 'bins', { dueDate: '2099-01-01', repeat: { rule: 'FREQ=WEEKLY' } });
    await ann.save('own', { done: true });
    const send = (user, type) =>
      user.ok('POST', '/commands', { commands: [{ id: crypto.randomUUID(), type, list: list.id, todoId: 'bins' }] });
    const q = 'completed:>=yesterday by:ann';
    await send(ann, 'complete');
    await send(bob, 'skip');
    expect([await searchIds(bob, q), await searchIds(ann, q)]).to.eql([['bins'], ['own', 'bins']]);
    await send(bob, 'complete');
    expect([await searchIds(bob, q), await searchIds(bob, 'by:me')]).to.eql([[], ['bins']]);
    await send(bob, 'reopen');
    expect([await searchIds(bob, q), await searchIds(bob, 'by:me')]).to.eql([['bins'], []]);
  });

  it("reads days in the user's zone and date order", async () => {
    await kim.ok('PATCH', '/me', { timeZone: 'Asia/Tokyo', dateOrder: 'dmy' });
    expect(await searchIds(kim, 'due:6/1/2027')).to.eql(['mine']);
  });

  it('refuses what it cannot read, naming the part, and what is past the limits', async () => {
    const getQueryError = async (q) => (await kim.get(buildSearchPath(q))).body.fieldErrors.q;
    expect(await getQueryError('milk due:someday')).to.include('due:someday');
    expect(await getQueryError('x'.repeat(501))).to.include('500 characters');
    expect(await getQueryError(`${'('.repeat(11)}x${')'.repeat(11)}`)).to.include('10 levels');
  });

  it('refuses a cursor that was made for another user, list or list scope', async () => {
    const link = getNextLink(await kim.get('/search?limit=2'));
    for (const response of [
      await sam.get(link),
      await kim.get(work.toListPath(link)),
      await (await createReadKey(undefined)).get(link),
    ])
      expect(response.body.code).to.equal('invalid_cursor');
  });

  it('leaves out a list from the page after the user left it, where they then count as nobody', async () => {
    const first = await kim.get('/search?limit=2');
    expect(first.body.map(({ id }) => id)).to.eql(['mine', 'milk']);
    await home.remove(kim);
    expect((await kim.all(getNextLink(first))).map(({ id }) => id)).to.eql(['a-report']);
    expect(await searchIds(sam, '#home +nobody')).to.eql(['mow']);
  });
});
