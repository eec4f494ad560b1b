import { expect } from 'chai';
import { buildAddCommand, buildCommand, submitAndGetOutcomes } from '../../support/commands.ts';
import { matchWrite, runBeforeNextCall, throttleCalls } from '../../support/faults.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { useStack } from '../../support/stack.ts';
import { advanceJobTime, readPartition } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';
import { listIds, saveTree } from './support.ts';

describe('the trash, with background work and faults,', () => {
  const stack = useStack();
  let user: Awaited<ReturnType<typeof createTestUser>>;
  beforeEach(async () => {
    user = await createTestUser(stack);
  });
  const expectUnavailable = async (request) => expect((await request).status).to.equal(503);

  it('erases a tree permanently with its events, and publishes a restore', async () => {
    await saveTree(user);
    await user.save('kept');
    await user.ok('DELETE', '/todos/kept');
    await user.ok('POST', '/trash/kept/restore');
    await user.ok('DELETE', '/todos/a?subtasks=true');
    await stack.settled();
    for (const id of ['a', 'a', 'kept']) expect((await user.delete(`/trash/${id}`)).status).to.equal(204);
    expect((await user.all('/history')).map(({ subject, type }) => `${subject} ${type}`)).to.eql([
      'kept todo.restored',
      'kept todo.deleted',
      'kept todo.created',
    ]);
    expect(JSON.stringify(await readPartition(stack, `USER#${user.id}`))).not.to.match(/Todo [a-d]/);
  });

  it('keeps the todo if either write of a deletion fails, and does not list it', async () => {
    await user.save('a');
    for (const sortKey of ['TRASH#a', 'TODO#a']) {
      await throttleCalls(stack, matchWrite(sortKey), () => expectUnavailable(user.delete('/todos/a')));
      expect([await listIds(user, '/todos'), await user.all('/trash')]).to.eql([['a'], []]);
    }
    expect((await user.post('/trash/a/restore')).status).to.equal(404);
    await user.ok('DELETE', '/trash/a');
    await waitUntil(async () => expect(await user.all('/history')).to.have.length(1));
    await user.ok('POST', '/todos/a/move', { list: (await createSharedList(user)).id });
    expect(await user.all('/trash')).to.eql([]);
  });

  it('holds the last version if a deletion races with an edit, or with another deletion', async () => {
    for (const [id, sortKey, isDeletedTwice] of [
      ['a', 'TODO#a', false],
      ['b', 'TRASH#b', true],
      ['c', 'TODO#c', true],
    ]) {
      await user.save(id);
      const raced = runBeforeNextCall(stack, matchWrite(sortKey), async () => {
        await user.ok('PATCH', `/todos/${id}`, { notes: 'Edited' });
        if (isDeletedTwice) await user.ok('DELETE', `/todos/${id}`);
      });
      await Promise.all([user.ok('DELETE', `/todos/${id}`), raced]);
      expect(await user.ok('POST', `/trash/${id}/restore`)).to.include({ notes: 'Edited' });
    }
  });

  it('restores a whole tree whose deletion was interrupted', async () => {
    await saveTree(user);
    await throttleCalls(stack, matchWrite('TODO#b'), () => user.ok('DELETE', '/todos/a?subtasks=true'));
    await user.ok('POST', '/trash/a/restore');
    expect([await listIds(user, '/todos'), await user.all('/trash')]).to.eql([['a', 'b', 'c', 'd'], []]);
  });

  const restore = () => expectUnavailable(user.post('/trash/a/restore'));
  const undo = async () =>
    expect(await submitAndGetOutcomes(user, buildAddCommand({ description: 'Todo a' }))).to.eql(['unknown']);
  for (const [title, start, finish] of [
    ['restore, by a retry', restore, () => user.ok('POST', '/trash/a/restore')],
    ['restore, by the worker', restore, () => advanceJobTime(stack, 30_000)],
    ['undo, by the worker', undo, () => advanceJobTime(stack, 30_000)],
  ]) {
    it(`finishes an interrupted ${title}`, async () => {
      await saveTree(user);
      await submitAndGetOutcomes(user, buildCommand('delete', { subtasks: true }));
      await throttleCalls(stack, matchWrite('TODO#b'), start);
      await finish();
      await waitUntil(async () => {
        const items = await readPartition(stack, `USER#${user.id}`);
        expect(items.filter(({ type, todo }) => type.S === 'restore' || (type.S === 'trashed' && todo))).to.eql([]);
      });
      expect(await listIds(user, '/todos')).to.eql(['a', 'b', 'c', 'd']);
    });
  }
});
