import { randomUUID } from 'node:crypto';
import { expect } from 'chai';
import { toBearerHeaders } from '../support/http.ts';
import { createSharedList, createTestUser } from '../support/lists.ts';
import { useStack } from '../support/stack.ts';

describe('an add command with a text', () => {
  const stack = useStack();
  let [kim, sam, home] = [];
  const buildTextCommand = (text, fields = {}) => ({ id: randomUUID(), type: 'add', text, ...fields });
  const submitCommands = async (caller, ...commands) => (await caller.ok('POST', '/commands', { commands })).results;
  const addByText = async (caller, text, fields = {}) =>
    (await submitCommands(caller, buildTextCommand(text, fields)))[0].todo;

  before(async () => {
    [kim, sam] = [await createTestUser(stack), await createTestUser(stack)];
    await kim.ok('PATCH', '/me', { timeZone: 'Asia/Tokyo', dateOrder: 'dmy' });
    await sam.ok('PATCH', '/me', { name: 'Sam' });
    home = await createSharedList(sam, 'Home');
    await home.addMember(kim);
    await (await createSharedList(sam, 'News')).addMember(kim, 'viewer');
  });

  it("is read with the user's lists, members, zone and date order, on the day of `at`", async () => {
    expect(await addByText(kim, 'Bins 5/1/2099 7pm #home +sa @out p1')).to.deep.include({
      description: 'Bins',
      listId: home.id,
      assignee: sam.id,
      dueDate: '2099-01-05T19:00:00+09:00',
      tags: ['out'],
      priority: 'high',
    });
    expect(await addByText(kim, 'Mow +me', { list: home.id })).to.include({ description: 'Mow', assignee: kim.id });
    const day = new Date(Date.now() - 5 * 86_400_000).toISOString().slice(0, 10);
    expect((await addByText(kim, 'Mow today', { at: `${day}T00:30:00+09:00` })).dueDate).to.equal(day);
  });

  it('gives a time, and not a day, the default reminder', async () => {
    const user = await stack.user();
    const addAndGetReminders = async (...lines) =>
      (await submitCommands(user, ...lines.map((text) => buildTextCommand(text)))).map(({ todo }) => todo.remindBefore);
    expect(await addAndGetReminders('Go tonight', 'Go tomorrow', 'Go 5pm !1h')).to.eql([[0], undefined, [60]]);
    await user.ok('PATCH', '/me', { remindBefore: [] });
    expect(await addAndGetReminders('Go tonight')).to.eql([undefined]);
  });

  it('takes a list that the credential cannot write to for a category', async () => {
    const createWriteKey = async (list) =>
      stack.as(toBearerHeaders((await kim.ok('POST', '/keys', { name: 'k', scopes: ['todos:write'], list })).key));
    const getListAndCategory = ({ listId, category }) => [listId, category];
    expect(getListAndCategory(await addByText(kim, 'Read #News'))).to.eql([undefined, 'News']);
    for (const list of [home.id, '*'])
      expect(getListAndCategory(await addByText(await createWriteKey(list), 'Mow #Home'))).to.eql([home.id, undefined]);
    const personal = await addByText(await createWriteKey(undefined), 'Mow #Home');
    expect(getListAndCategory(personal)).to.eql([undefined, 'Home']);
    // This todo's category would take precedence over the list in later tests.
    await kim.ok('DELETE', `/todos/${personal.id}`);
  });

  it("prefers a category of the user's personal list to a list of that name, except in that list", async () => {
    const alice = await createTestUser(stack);
    await alice.save('checkup', { category: 'health', done: true });
    const list = await createSharedList(sam, 'Health');
    await list.addMember(alice);
    const createKey = async (list) =>
      stack.as(toBearerHeaders((await alice.ok('POST', '/keys', { name: 'k', scopes: ['todos:write'], list })).key));
    for (const caller of [alice, await createKey('*')]) await addByText(caller, 'Private #Health');
    await addByText(alice, 'Shared #health', { list: list.id });
    await addByText(await createKey(list.id), 'Shared #health');

    const readTitles = async (user, path) => (await user.ok('GET', path)).map(({ description }) => description);
    expect(await readTitles(alice, '/todos?category=health&done=false')).to.eql(['Private', 'Private']);
    expect(await readTitles(sam, list.toListPath('/todos'))).to.eql(['Shared', 'Shared']);
  });

  it('reads lists, names and preferences once, and only for a line that needs them', async () => {
    async function countReads(text) {
      const bodies = [];
      stack.hooks.call = (call, proceed) => bodies.push(String(call.body)) && proceed(call);
      await submitCommands(kim, buildTextCommand(text), buildTextCommand(text));
      const countBodies = (...parts) => bodies.filter((body) => parts.every((part) => body.includes(part))).length;
      return [
        countBodies('MEMBER#', kim.id),
        countBodies('RequestItems', `USER#${sam.id}`),
        countBodies('RequestItems', 'PREFERENCES'),
      ];
    }
    expect(await countReads('Learn C++ and C#')).to.eql([0, 0, 0]);
    expect(await countReads('Mow #home +me')).to.eql([1, 0, 0]);
    expect(await countReads('Mow #home +sam tomorrow')).to.eql([1, 1, 1]);
  });

  it('is idempotent, although its list was renamed, or one of that name was joined', async () => {
    const user = await createTestUser(stack);
    const list = await createSharedList(user, 'Shop');
    const commands = [buildTextCommand('Milk #shop'), buildTextCommand('Dig #garden')];
    const first = await submitCommands(user, ...commands);
    await user.ok('PATCH', list.path, { name: 'Garden' });
    expect(await submitCommands(user, ...commands)).to.eql(first);
    expect(await user.ok('GET', '/search')).to.have.length(2);
  });

  it('is refused alone if it is blank, too long, no text or beside a todo', async () => {
    const invalidCommands = [
      buildTextCommand(' '),
      buildTextCommand('x'.repeat(2001)),
      buildTextCommand(7),
      buildTextCommand('Mow', { todo: { description: 'Mow' } }),
    ];
    const results = await submitCommands(
      kim,
      ...invalidCommands,
      buildTextCommand('Mow'),
      buildTextCommand(undefined),
      buildTextCommand(null, { todo: { description: 'a' } }),
    );
    const outcomes = results.map(({ outcome, problem }) => Object.keys(problem?.fieldErrors ?? {}).join() || outcome);
    expect(outcomes).to.eql(['text', 'text', 'text', 'text', 'applied', 'todo', 'applied']);
  });

  it('is unknown, and changes nothing, if its lists cannot be read', async () => {
    const user = await createTestUser(stack);
    const isMembershipQuery = ({ body }) => String(body).includes('MEMBER#') && String(body).includes(user.id);
    stack.hooks.call = (call, proceed) =>
      proceed(isMembershipQuery(call) ? { ...call, body: Buffer.from('{}') } : call);
    expect(
      (await submitCommands(user, buildTextCommand('Dig'), buildTextCommand('Mow #home'))).map(
        ({ outcome }) => outcome,
      ),
    ).to.eql(['unknown', 'unknown']);
    expect(await user.ok('GET', '/todos')).to.eql([]);
  });
});
