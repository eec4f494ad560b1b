import { isRetryable } from '@todo-stack/sdk';
import {
  buildMoveStep,
  buildPatchSteps,
  buildUndoSteps,
  findCurrentTodo,
  replaySteps,
} from '@todo-stack/shared-types/rules';
import { expect } from 'chai';
import { Device } from '../../support/device.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { useStack } from '../../support/stack.ts';

describe("the sync engine's refused commands", () => {
  const stack = useStack();

  /** Syncs a device of `user`. Its `edit` queues a patch of the only todo, as the device shows that todo. */
  async function openDevice(user, sendRequest = user.call) {
    const device = new Device(sendRequest);
    const [original] = Object.values((await device.refresh()).todos);
    const getTodo = () => findCurrentTodo(device.getVisibleTodos(), original);
    async function perform(steps) {
      const applied = replaySteps(device.getVisibleTodos(), steps, device.getContext());
      await device.queue.enqueue(steps);
      return () => device.queue.enqueue(buildUndoSteps(applied, device.getContext()));
    }
    return Object.assign(device, {
      edit: (patch) => perform(buildPatchSteps(getTodo(), patch, device.getContext())),
      move: (listId) => perform([buildMoveStep(getTodo(), listId, device.getContext())]),
      async pushAndListRefusals() {
        await device.engine.push();
        expect([device.error, device.queue.getPending()]).to.eql([undefined, []]);
        return device.replica.state.queue.map(({ command: { set, seen }, refusal }) => ({ set, seen, ...refusal }));
      },
    });
  }

  async function createTodoOnDevice(fields) {
    const user = await stack.user();
    await user.save('a', fields);
    return { user, device: await openDevice(user) };
  }

  it('become one question, with the latest text, for successive edits of a field', async () => {
    const { user, device } = await createTodoOnDevice({ description: 'Old' });
    // More than one request takes for a todo.
    for (let index = 1; index <= 12; index++) await device.edit({ description: `Mine ${index}` });
    await device.edit({ priority: 'high' });
    await user.ok('PATCH', '/todos/a', { description: 'Theirs' });
    const refusals = await device.pushAndListRefusals();
    expect(refusals).to.have.length(1);
    expect(refusals[0]).to.deep.include({
      set: { description: 'Mine 12' },
      seen: { description: 'Old' },
      isConflict: true,
    });
    expect(await user.ok('GET', '/todos/a')).to.include({ description: 'Theirs', priority: 'high' });
  });

  it('include a later edit of the notes that did merge', async () => {
    const { user, device } = await createTodoOnDevice({ notes: 'For 2\n-' });
    for (const notes of ['For 3\n-', 'For 3\n-\nMine']) await device.edit({ notes });
    await user.ok('PATCH', '/todos/a', { notes: 'For 4\n-' });
    expect((await device.pushAndListRefusals()).map(({ set }) => set)).to.eql([{ notes: 'For 3\n-\nMine' }]);
    expect(await user.ok('GET', '/todos/a')).to.include({ notes: 'For 4\n-\nMine' });
  });

  it('leave no question for a change that was undone, set back, or replaced', async () => {
    const { user, device } = await createTodoOnDevice({ dueDate: '2099-01-01', category: 'Old', priority: 'normal' });
    const undo = await device.edit({ dueDate: '2099-01-02' });
    await undo();
    for (const patch of [{ category: 'Mine' }, { category: 'Old' }, { priority: 'high' }]) await device.edit(patch);
    await user.ok('PATCH', '/todos/a', { dueDate: '2099-01-03', category: 'Theirs', priority: 'low' });
    expect((await device.pushAndListRefusals()).map(({ set }) => set)).to.eql([{ priority: 'high' }]);
    await device.edit({ priority: 'normal' });
    expect(await device.pushAndListRefusals()).to.eql([]);
    expect(await user.ok('GET', '/todos/a')).to.include({
      dueDate: '2099-01-03',
      category: 'Theirs',
      priority: 'normal',
    });
  });

  it('are sent again once the other change is taken back', async () => {
    const { user, device } = await createTodoOnDevice({ description: 'Old' });
    await device.edit({ description: 'Mine' });
    await user.ok('PATCH', '/todos/a', { description: 'Theirs' });
    expect(await device.pushAndListRefusals()).to.have.length(1);
    await user.ok('PATCH', '/todos/a', { description: 'Old' });
    await stack.settled();
    expect((await device.refresh()).todos.a).to.include({ description: 'Mine' });
    expect(device.replica.state.queue).to.eql([]);
  });

  it('say that a postponed occurrence was done, and ask only if it was moved', async () => {
    for (const [patch, expected] of [
      [{ done: true }, /^false That date was already done/],
      [{ dueDate: '2099-01-09' }, /^true It was changed elsewhere too/],
    ]) {
      const { user, device } = await createTodoOnDevice({ dueDate: '2099-01-07', repeat: { rule: 'FREQ=WEEKLY' } });
      await device.edit({ dueDate: '2099-01-08' });
      await user.ok('PATCH', '/todos/a', patch);
      const [{ isConflict, reason }] = await device.pushAndListRefusals();
      expect(`${isConflict} ${reason}`).to.match(expected);
    }
  });

  it('hold only the field at fault', async () => {
    const [user, other] = [await createTestUser(stack), await createTestUser(stack)];
    const list = await createSharedList(user);
    await list.addMember(other);
    await list.save(user, 'a');
    await stack.settled();
    const device = await openDevice(user);
    await device.edit({ description: 'Mine', assignee: other.id });
    await list.remove(other);
    const [refusal] = await device.pushAndListRefusals();
    expect(refusal).to.deep.include({
      set: { assignee: other.id },
      reason: 'The person that you assigned it to is not in its list.',
    });
    expect(device.replica.state.queue.map(isRetryable)).to.eql([false]);
    expect(await user.ok('GET', list.toListPath('/todos/a'))).to.include({ description: 'Mine' });
  });

  it('do not include an edit that followed a refused move', async () => {
    const [owner, user] = [await createTestUser(stack), await createTestUser(stack)];
    const list = await createSharedList(owner);
    await list.addMember(user);
    await user.save('a');
    const device = await openDevice(user);
    await device.move(list.id);
    await device.edit({ notes: 'Mine' });
    await list.remove(user);
    expect((await device.pushAndListRefusals()).map(({ cause }) => cause)).to.eql(['list_not_found']);
    expect(await user.ok('GET', '/todos/a')).to.include({ notes: 'Mine' });
  });

  it('include a command only after its fourth internal error', async () => {
    const user = await stack.user();
    await user.save('a');
    const problem = { type: '', title: '', status: 500, detail: 'Failed.', code: 'internal_error', requestId: '' };
    let errorCount = 0;
    const device = await openDevice(user, (method, path, body) =>
      method === 'POST' && errorCount-- > 0
        ? { status: 500, text: JSON.stringify(problem) }
        : user.call(method, path, body),
    );
    for (const [count, expectedCauses] of [
      [1, []],
      [4, ['internal_error']],
    ]) {
      errorCount = count;
      await device.edit({ notes: `${count}` });
      for (let attempt = 0; attempt < Math.min(count, 3); attempt++) {
        await device.engine.push();
        expect(device.queue.getPending()).to.have.length(1);
      }
      expect((await device.pushAndListRefusals()).map(({ cause }) => cause)).to.eql(expectedCauses);
    }
    expect(device.replica.state.queue.map(isRetryable)).to.eql([true]);
    expect(await user.ok('GET', '/todos/a')).to.include({ notes: '1' });
  });
});
