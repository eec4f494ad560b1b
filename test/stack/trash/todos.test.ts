import { expect } from 'chai';
import { buildAddCommand, buildCommand, submitAndGetOutcomes } from '../../support/commands.ts';
import { getNextLink } from '../../support/http.ts';
import { createKeyCaller, createSharedList, createTestUser } from '../../support/lists.ts';
import { useStack } from '../../support/stack.ts';
import { editItem, readPartition } from '../../support/tables.ts';
import { waitForNextMillisecond } from '../../support/wait.ts';
import { listIds, saveTree } from './support.ts';

describe('the trash', () => {
  const stack = useStack({ background: false });
  let user: Awaited<ReturnType<typeof createTestUser>>;
  beforeEach(async () => {
    user = await createTestUser(stack);
  });

  it('holds a deleted todo outside the range of the todos, and restores it with every field', async () => {
    const fields = { notes: 'Line', tags: ['x'], dueDate: '2999-01-01', repeat: { rule: 'FREQ=DAILY' }, duration: 5 };
    await user.save('a', fields);
    await user.ok('PATCH', '/todos/a', { done: true });
    const original = await user.ok('GET', '/todos/a');
    await user.ok('DELETE', '/todos/a');
    const [{ deletedAt, deletedBy, ...trashed }] = await user.all('/trash');
    expect([trashed, deletedBy, deletedAt >= original.updatedAt]).to.eql([original, user.id, true]);
    expect((await readPartition(stack, `USER#${user.id}`)).filter(({ sk }) => sk.S.startsWith('TODO#'))).to.eql([]);

    const restored = await user.ok('POST', '/trash/a/restore');
    expect(restored).to.eql({ ...original, version: original.version + 1, updatedAt: restored.updatedAt });
    expect([await user.all('/todos'), await user.all('/trash')]).to.eql([[restored], []]);
    expect((await user.post('/trash/a/restore')).body).to.include({ status: 404, reason: 'trashed_todo_not_found' });
    // The series still knows its last completion.
    expect(await submitAndGetOutcomes(user, buildCommand('reopen'))).to.eql(['applied']);
    expect(await user.ok('GET', '/todos/a')).to.include({ dueDate: '2999-01-01' });
  });

  it('gets what a command or a tool deletes, and nothing that is moved', async () => {
    for (const id of ['a', 'b', 'c']) await user.save(id);
    await submitAndGetOutcomes(user, buildCommand('delete'));
    const params = { name: 'delete_todos', arguments: { todos: [{ id: 'b' }] } };
    const accept = 'application/json, text/event-stream';
    await user.post('/mcp', { jsonrpc: '2.0', id: 1, method: 'tools/call', params }, { accept });
    await user.ok('POST', '/todos/c/move', { list: (await createSharedList(user)).id });
    expect(await listIds(user, '/trash?list=*')).to.have.members(['a', 'b']);
  });

  it('restores the subtasks that were deleted with a todo, and not one that was deleted before', async () => {
    await saveTree(user);
    await user.ok('DELETE', '/todos/d');
    await user.ok('DELETE', '/todos/a?subtasks=true');
    const deletedWithRoot = (await user.all('/trash')).filter(({ id }) => id !== 'd');
    expect(new Set(deletedWithRoot.map(({ deletedAt }) => deletedAt)).size).to.equal(1);
    await user.ok('POST', '/trash/a/restore');
    expect((await user.all('/todos')).map(({ id, parentId }) => [id, parentId])).to.eql([
      ['a', undefined],
      ['b', 'a'],
      ['c', 'b'],
    ]);
    expect(await listIds(user, '/trash')).to.eql(['d']);
  });

  it('restores a subtask without its parent, which takes it back when it follows', async () => {
    await saveTree(user);
    await user.ok('DELETE', '/todos/a?subtasks=true');
    expect(await user.ok('POST', '/trash/b/restore')).to.include({ parentId: 'a' });
    expect(await listIds(user, '/todos')).to.eql(['b', 'c']);
    await user.ok('POST', '/trash/a/restore');
    await user.ok('PATCH', '/todos/a', { done: true });
    expect(await listIds(user, '/todos?done=true')).to.eql(['a', 'b', 'c', 'd']);
  });

  it('keeps both todos if an id is used again, each with its own subtasks', async () => {
    await saveTree(user);
    await user.ok('DELETE', '/todos/a?subtasks=true');
    await user.save('a', { description: 'Second' });
    expect((await user.post('/trash/a/restore')).body).to.include({ status: 409, reason: 'todo_id_taken' });
    await user.ok('DELETE', '/todos/a');
    const first = (await user.all('/trash')).find(({ description }) => description === 'Todo a');
    expect(first.id).to.match(/^a\.\w+$/);
    expect(await user.ok('POST', '/trash/a/restore')).to.include({ description: 'Second' });
    expect(await listIds(user, '/todos')).to.eql(['a']);
    await user.ok('POST', `/trash/${first.id}/restore`);
    expect(await user.ok('GET', '/todos/b')).to.include({ parentId: first.id });
    expect([await listIds(user, '/todos'), await user.all('/trash')]).to.eql([['a', first.id, 'b', 'c', 'd'], []]);
  });

  it('is emptied by an undo, which restores the subtasks that its sender does not know', async () => {
    await saveTree(user);
    const deletion = buildCommand('delete', { subtasks: true });
    const undo = [
      buildAddCommand({ description: 'Todo a' }, { needs: deletion.id }),
      buildAddCommand({ description: 'An outdated title', parentId: 'a' }, { todoId: 'b', needs: deletion.id }),
    ];
    expect(await submitAndGetOutcomes(user, deletion, ...undo)).to.eql(['applied', 'applied', 'applied']);
    const descriptions = (await user.all('/todos')).map(({ description }) => description);
    expect([descriptions, await user.all('/trash')]).to.eql([['Todo a', 'Todo b', 'Todo c', 'Todo d'], []]);
    expect(await submitAndGetOutcomes(user, buildAddCommand({}, { todoId: 'c' }))).to.eql(['conflict']);

    // A retry of the undo does not reverse a second deletion.
    await user.ok('DELETE', '/todos/a?subtasks=true');
    await submitAndGetOutcomes(user, ...undo);
    expect(await listIds(user, '/todos')).to.eql([]);
    expect(await listIds(user, '/trash')).to.have.members(['a', 'b', 'c', 'd']);
  });

  it('pages through all lists, newest first, as far as the credential reaches', async () => {
    const list = await createSharedList(user);
    for (const [index, id] of ['e', 'a', 'd', 'b', 'c'].entries()) {
      await (index % 2 ? list.save(user, id) : user.save(id));
      await user.ok('DELETE', index % 2 ? list.toListPath(`/todos/${id}`) : `/todos/${id}`);
      await waitForNextMillisecond();
    }
    for (const limit of [1, 2, 100])
      expect(await listIds(user, `/trash?list=*&limit=${limit}`)).to.eql(['c', 'b', 'd', 'a', 'e']);
    expect(await listIds(user, '/trash')).to.eql(['c', 'd', 'e']);
    expect(await listIds(await createKeyCaller(stack, user, { list: list.id }), '/trash?list=*')).to.eql(['b', 'a']);
    const personalKey = await createKeyCaller(stack, user, { list: undefined });
    expect(await listIds(personalKey, '/trash?list=*')).to.eql(['c', 'd', 'e']);
    const nextLink = getNextLink(await user.get('/trash?limit=1'));
    expect((await user.get(`${nextLink}&list=*`)).body).to.include({ code: 'invalid_cursor' });
    expect((await user.post('/trash/a/restore?list=*')).status).to.equal(404);
  });

  it('hides from a member what was deleted before they joined', async () => {
    const list = await createSharedList(user);
    await list.save(user, 'a');
    await list.save(user, 'b', { parentId: 'a' });
    await user.ok('DELETE', list.toListPath('/todos/a?subtasks=true'));
    await waitForNextMillisecond();
    const member = await list.addMember(await createTestUser(stack));
    await list.save(user, 'later');
    await member.ok('DELETE', list.toListPath('/todos/later'));
    for (const path of [list.toListPath('/trash'), '/trash?list=*'])
      expect((await member.all(path)).map(({ id, deletedBy }) => [id, deletedBy])).to.eql([['later', member.id]]);
    expect((await member.post(list.toListPath('/trash/a/restore'))).status).to.equal(404);
    await member.ok('DELETE', list.toListPath('/trash/b'));
    await submitAndGetOutcomes(member, buildAddCommand({ description: 'Todo a' }, { list: list.id }));
    expect(await listIds(member, list.toListPath('/todos'))).to.eql(['a']);
    expect(await listIds(user, list.toListPath('/trash'))).to.eql(['later', 'b']);
  });

  it('is out of reach while its list is deleted, and comes back with it', async () => {
    const list = await createSharedList(user);
    await list.save(user, 'a');
    await user.ok('DELETE', list.toListPath('/todos/a'));
    await user.ok('DELETE', list.path);
    expect(await user.all('/trash?list=*')).to.eql([]);
    expect((await user.post(list.toListPath('/trash/a/restore'))).status).to.equal(404);
    await user.ok('POST', `${list.path}/restore`);
    expect(await user.ok('POST', list.toListPath('/trash/a/restore'))).to.include({ listId: list.id });
  });

  it('serves an entry for 30 days, even if TTL has not removed it by then', async () => {
    await user.save('a');
    await user.ok('DELETE', '/todos/a');
    await editItem(stack, `USER#${user.id}`, 'TRASH#a', (item) => {
      const deletedAtSeconds = Math.floor(Date.parse(item.deletedAt.S) / 1000);
      expect(Number(item.ttl.N) - deletedAtSeconds).to.equal(30 * 86_400);
      item.ttl.N = String(deletedAtSeconds);
    });
    expect(await user.all('/trash')).to.eql([]);
    expect((await user.post('/trash/a/restore')).status).to.equal(404);
  });
});
