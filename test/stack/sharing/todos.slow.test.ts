import { expect } from 'chai';
import { parse } from 'csv-parse/sync';
import ical from 'node-ical';
import { matchWrite, recordTableCalls, runBeforeNextCall } from '../../support/faults.ts';
import { getNextLink, toBearerHeaders } from '../../support/http.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { useStack } from '../../support/stack.ts';
import { readPartition } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';
import { ARCHIVING_CONFIG } from '../events/config.ts';

describe("a shared list's todos", () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });
  let [owner, editor, list] = [];
  beforeEach(async () => {
    owner = await createTestUser(stack);
    list = await createSharedList(owner);
    editor = await list.addMember(await createTestUser(stack));
  });
  const getIds = async (user, path) => (await user.all(path)).map(({ id }) => id);
  const getHistory = async (query = '') => {
    await stack.settled();
    return (await owner.all(list.toListPath(`/history${query}`))).reverse();
  };

  it('are apart from the personal ones, and name their list', async () => {
    await owner.save('a', { description: 'Mine' });
    await list.save(editor, 'a', { description: 'Ours', listId: 'other' });
    expect(await owner.ok('GET', '/todos/a'))
      .to.include({ description: 'Mine' })
      .and.not.have.property('listId');
    expect(await owner.ok('GET', list.toListPath('/todos/a'))).to.include({ description: 'Ours', listId: list.id });
    const { headers, body } = await editor.post(list.toListPath('/todos'), { description: 'New', priority: 'low' });
    expect((await owner.get(headers.location)).body).to.eql(body);
    expect(await getIds(editor, '/todos')).to.eql([]);
  });

  it('cost one more read than the personal ones', async () => {
    async function getOperations(toPath) {
      const calls = recordTableCalls(stack);
      await owner.ok('POST', toPath('/todos'), { id: 'a', description: 'x', priority: 'low' });
      await owner.ok('PATCH', toPath('/todos/a'), {
        notes: 'x',
        assignee: toPath === list.toListPath ? editor.id : null,
      });
      await owner.ok('GET', toPath('/todos'));
      await owner.ok('DELETE', toPath('/todos/a'));
      return calls
        .filter(({ metering }) => !metering)
        .map(({ operation }) => operation)
        .join(' ');
    }
    expect(await getOperations(String)).to.equal('GetItem PutItem GetItem PutItem Query GetItem PutItem DeleteItem');
    expect(await getOperations(list.toListPath)).to.equal(
      'GetItem GetItem PutItem GetItem GetItem PutItem GetItem Query GetItem GetItem PutItem PutItem',
    );
  });

  it('are paged and filtered, by cursors that fit no other list or member', async () => {
    for (const id of ['a', 'b', 'c']) await list.save(editor, id, { priority: id === 'b' ? 'low' : 'high' });
    expect(await getIds(owner, list.toListPath('/todos?limit=1&priority=high'))).to.eql(['a', 'c']);
    const next = new URL(getNextLink(await owner.get(list.toListPath('/todos?limit=1'))));
    const path = `/todos?cursor=${next.searchParams.get('cursor')}`;
    const other = await createSharedList(owner);
    for (const response of [
      await owner.get(path),
      await owner.get(other.toListPath(path)),
      await editor.get(list.toListPath(path)),
    ]) {
      expect(response.body.code).to.equal('invalid_cursor');
    }
  });

  it('have ETags, and repeat', async () => {
    await list.save(owner, 'a', { dueDate: '2131-01-31', repeat: { rule: 'FREQ=MONTHLY' } });
    const ifMatch = { 'if-match': (await owner.get(list.toListPath('/todos/a'))).headers.etag };
    expect((await editor.patch(list.toListPath('/todos/a'), { done: true }, ifMatch)).body.dueDate).to.equal(
      '2131-02-28',
    );
    expect((await owner.patch(list.toListPath('/todos/a'), { notes: 'x' }, ifMatch)).status).to.equal(412);
    expect((await owner.delete(list.toListPath('/todos/a'), ifMatch)).status).to.equal(412);
  });

  it('make events that name the member who acted, and the owner for reminders and archiving', async () => {
    await list.save(editor, 'a', { remindAt: new Date().toISOString() });
    await stack.settled();
    await owner.ok('PATCH', list.toListPath('/todos/a'), { notes: 'x' });
    await editor.ok('PATCH', list.toListPath('/todos/a'), { done: true });
    await waitUntil(async () => expect(await getIds(editor, list.toListPath('/archive'))).to.eql(['a']));
    expect(await editor.ok('POST', list.toListPath('/archive/a/restore'))).to.include({ listId: list.id });
    await owner.ok('PATCH', list.toListPath('/todos/a'), { notes: 'y' });
    await editor.ok('DELETE', list.toListPath('/todos/a'));
    const events = await getHistory('?todo=a');
    const names = { [owner.id]: 'owner', [editor.id]: 'editor' };
    expect(events.map(({ type, userid }) => `${type.slice(5)} by ${names[userid]}`).join(', ')).to.equal(
      'created by editor, reminder by owner, updated by owner, completed by editor, archived by owner, ' +
        'restored by editor, updated by owner, deleted by editor',
    );
    for (const event of events) expect(event).to.include({ listid: list.id, source: `/lists/${list.id}/todos` });
    expect(events.at(-1).data.todo).to.include({ notes: 'y' });
    for (const path of ['/history', '/history?todo=a', '/archive']) expect(await editor.all(path)).to.eql([]);
    expect((await readPartition(stack, `LIST#${list.id}`)).filter(({ type }) => type.S === 'deleted')).to.eql([]);
  });

  it('are gone at once when deleted, even while the relay lags, and start afresh when saved again', async () => {
    await list.save(owner, 'a', { notes: 'Old', position: 'm' });
    await stack.settled();
    const caughtUp = Promise.withResolvers();
    stack.hooks.invoke = async (name, event, proceed) => {
      if (name.includes('relay')) await caughtUp.promise;
      return proceed(event);
    };
    try {
      for (let attempt = 0; attempt < 2; attempt++) await editor.ok('DELETE', list.toListPath('/todos/a'));
      for (const path of ['/todos', '/export']) expect(await owner.all(list.toListPath(path))).to.eql([]);
      expect((await owner.get(list.toListPath('/todos/a'))).status).to.equal(404);
      expect((await owner.patch(list.toListPath('/todos/a'), { notes: 'x' })).status).to.equal(404);
      const todo = { id: 'a', description: 'New', priority: 'low' };
      expect((await owner.post(list.toListPath('/todos'), todo, { 'if-match': '*' })).status).to.equal(412);
      expect((await owner.post(list.toListPath('/todos'), todo, { 'if-none-match': '*' })).status).to.equal(204);
    } finally {
      caughtUp.resolve();
    }
    expect((await getHistory()).map(({ type }) => type)).to.eql(['todo.created', 'todo.deleted', 'todo.created']);
    expect(await owner.ok('GET', list.toListPath('/todos/a')))
      .to.include({ version: 1 })
      .and.not.have.any.keys('notes', 'position');
  });

  it('are assigned to members only, and can still be saved after the assignee has left', async () => {
    const nonMember = await (await createSharedList(owner)).addMember(await createTestUser(stack));
    const expectAssigneeError = async (path, assignee) =>
      expect((await owner.patch(path, { assignee })).body.fieldErrors).to.have.keys('assignee');
    await owner.save('a');
    await expectAssigneeError('/todos/a', owner.id);
    await list.save(owner, 'a', { assignee: editor.id });
    await expectAssigneeError(list.toListPath('/todos/a'), nonMember.id);
    await list.save(owner, 'a');
    await list.remove(editor);
    const todo = await owner.ok('GET', list.toListPath('/todos/a'));
    expect(todo).to.include({ assignee: editor.id });
    await owner.ok('POST', list.toListPath('/todos'), { ...todo, notes: 'x' });
    await owner.ok('POST', list.toListPath('/todos'), { ...todo, id: 'b' });
    expect(await owner.ok('GET', list.toListPath('/todos/b'))).not.to.have.property('assignee');
    await expectAssigneeError(list.toListPath('/todos/b'), editor.id);
  });

  it("cannot be reached through another list's ids", async () => {
    await list.save(owner, 'a', { description: 'Ours' });
    await list.save(owner, 'old', { done: true });
    const job = await owner.ok('POST', list.toListPath('/imports'), 'A row');
    await waitUntil(async () => expect(await getIds(owner, list.toListPath('/archive'))).to.eql(['old']));
    const nonMember = await createTestUser(stack);
    const otherList = await createSharedList(nonMember);
    for (const [method, path, body] of [
      ['GET', '/todos/a'],
      ['PATCH', '/todos/a', { notes: 'x' }],
      ['POST', '/todos/a/move', { list: null }],
      ['POST', '/archive/old/restore'],
      ['GET', `/imports/${job.id}`],
    ]) {
      expect((await nonMember.call(method, otherList.toListPath(path), body)).status, path).to.equal(404);
    }
    await nonMember.ok('DELETE', otherList.toListPath('/todos/a'));
    await otherList.save(nonMember, 'child', { parentId: 'a' });
    expect((await nonMember.get(otherList.toListPath('/export?format=ics'))).text).not.to.include('Ours');
    expect(await nonMember.all(otherList.toListPath('/history?todo=a'))).to.eql([]);
    for (const name of [
      owner.id,
      `${otherList.id},${list.id}`,
      `${otherList.id}&list=${list.id}`,
      'x'.repeat(3000),
      '%00',
    ]) {
      expect((await nonMember.get(`/todos?list=${name}`)).status).to.equal(404);
    }
    expect(await owner.ok('GET', list.toListPath('/todos/a'))).to.include({ version: 1 });
  });

  it("are what a list's key reaches without ?list=, with no more rights than its user has now", async () => {
    const createKey = (user, scopes) => user.post('/keys', { name: 'k', scopes, list: list.id });
    expect((await createKey(await createTestUser(stack), ['todos:read'])).status).to.equal(404);
    const { key, list: keyListId } = (await createKey(editor, ['todos:read', 'todos:write'])).body;
    expect(keyListId).to.equal(list.id);
    const keyCaller = stack.as(toBearerHeaders(key));
    await editor.save('personal');
    await keyCaller.save('a');
    const feed = `/feeds/todos.json?key=${(await createKey(editor, ['feeds:read'])).body.key}`;
    expect(await getIds(stack.as(), feed)).to.eql(['a']);
    await list.setRole(editor, 'viewer');
    expect((await keyCaller.delete('/todos/a')).body.code).to.equal('missing_role');
    expect(await getIds(keyCaller, '/todos')).to.eql(['a']);
    await list.remove(editor);
    for (const response of [await keyCaller.get('/todos'), await stack.as().get(feed)])
      expect(response.status).to.equal(404);
  });

  it('are imported in the name of the importer, keeping an assignee who is a member', async () => {
    const rows = [owner.id, (await createTestUser(stack)).id].map((assignee, id) => ({
      id: `t${id}`,
      description: 'x',
      assignee,
    }));
    const { headers } = await editor.post(list.toListPath('/imports'), rows);
    await waitUntil(async () => expect((await owner.get(headers.location)).body.status).to.equal('done'));
    expect((await owner.all(list.toListPath('/todos'))).map(({ assignee }) => assignee)).to.eql([owner.id, undefined]);
    expect((await getHistory()).map(({ userid }) => userid)).to.eql([editor.id, editor.id]);
    await editor.ok('POST', '/imports', (await editor.get(list.toListPath('/export'))).bytes);
    const copy = await waitUntil(() => editor.ok('GET', '/todos/t0'));
    expect(copy).not.to.have.any.keys('listId', 'assignee', 'notes');
  });

  for (const [title, revokeAccess] of Object.entries({
    'made a viewer': () => list.setRole(editor, 'viewer'),
    disabled: async () => (await stack.user({ admin: true })).ok('PATCH', `/users/${editor.id}`, { disabled: true }),
  })) {
    it(`stop being imported when the importer is ${title}, until an editor sends the file again`, async () => {
      const file = Array.from({ length: 30 }, (_, row) => `Row ${row}`).join('\n');
      runBeforeNextCall(stack, matchWrite('TODO#', 'worker'), revokeAccess);
      const { id } = await editor.ok('POST', list.toListPath('/imports'), file);
      const job = (fields) =>
        waitUntil(async () => expect(await owner.ok('GET', list.toListPath(`/imports/${id}`))).to.include(fields));
      await job({ status: 'failed', imported: 25 });
      expect(await owner.all(list.toListPath('/todos'))).to.have.length(25);
      await owner.ok('POST', list.toListPath('/imports'), file);
      await job({ status: 'done', imported: 30 });
    });
  }

  it("keep another member's text as text in a CSV and a calendar, and out of the logs", async () => {
    const text = '=HYPERLINK("x")\r\nEND:VTODO\r\nBEGIN:VEVENT';
    await owner.ok('PATCH', list.path, { name: text });
    await editor.ok('PATCH', '/me', { name: text });
    await list.save(editor, 'a', { description: text });
    await owner.all(`${list.path}/members`);
    const [row] = parse((await owner.get(list.toListPath('/export?format=csv'))).bytes, { bom: true, columns: true });
    expect(row.description).to.equal(`'${text}`);
    const entries = Object.values(ical.parseICS((await owner.get(list.toListPath('/export?format=ics'))).text));
    expect(entries.filter(({ type }) => /VTODO|VEVENT/.test(type)).map(({ summary }) => summary)).to.eql([
      text.replaceAll('\r', ''),
    ]);
    await stack.settled();
    expect(stack.logs().join()).to.include(list.id).and.not.include('HYPERLINK').and.not.include('tdi_');
  });
});
