import { expect } from 'chai';
import { createThrottlingError } from '../../support/faults.ts';
import { useStack } from '../../support/stack.ts';
import { waitUntil } from '../../support/wait.ts';

const getTimeFromNow = (seconds) => new Date(Date.now() + seconds * 1000).toISOString();

describe('a reminder', () => {
  const stack = useStack();
  const getReminderEvents = async (user) => (await user.all('/history')).filter(({ type }) => type === 'todo.reminder');
  const getRemindedIds = async (user) => (await getReminderEvents(user)).map(({ subject }) => subject).sort();

  it('comes once and not early; moves when moved; and is cancelled by completing, deleting or clearing', async () => {
    const user = await stack.user();
    const remindAt = getTimeFromNow(4);
    // On a slow machine the time could come before all the changes are made.
    const changed = Promise.withResolvers();
    stack.hooks.invoke = (name, event, proceed) =>
      name === 'todo-worker' ? changed.promise.then(() => proceed(event)) : proceed(event);
    await Promise.all(['kept', 'later', 'done', 'deleted', 'cleared'].map((id) => user.save(id, { remindAt })));
    await user.ok('PATCH', '/todos/later', { remindAt: '2099-01-01T00:00:00Z' });
    await user.ok('PATCH', '/todos/done', { done: true });
    await user.ok('PATCH', '/todos/cleared', { remindAt: null });
    await user.ok('DELETE', '/todos/deleted');
    await user.save('sooner', { remindAt: '2099-01-01T00:00:00Z' });
    await user.ok('PATCH', '/todos/sooner', { remindAt });
    changed.resolve();
    await waitUntil(async () => expect(await getRemindedIds(user)).to.eql(['kept', 'sooner']));
    for (const { time } of await getReminderEvents(user)) expect(time >= remindAt).to.equal(true);

    await user.save('kept', { remindAt, notes: 'Saved again' });
    await user.save('last', { remindAt: getTimeFromNow(1) });
    await waitUntil(async () => expect(await getRemindedIds(user)).to.include('last'));
    await stack.settled();
    expect(await getRemindedIds(user)).to.eql(['kept', 'last', 'sooner']);
  });

  it('is found by the sweeper when no message announces it, as for one that is years ahead', async () => {
    const user = await stack.user();
    stack.hooks.invoke = async (name, event, proceed) =>
      name === 'todo-relay' && !event.includes('remindedFor') ? { result: '{"batchItemFailures":[]}' } : proceed(event);
    await user.save('swept', { remindAt: getTimeFromNow(1) });
    await waitUntil(async () => expect(await getRemindedIds(user)).to.eql(['swept']));
  });

  it('is only delayed by an outage', async () => {
    const user = await stack.user();
    let callCount = 0;
    stack.hooks.call = (call, proceed) => {
      if (call.principal.name === 'todo-worker' && callCount++ < 3) throw createThrottlingError();
      return proceed(call);
    };
    await user.save('late', { remindAt: getTimeFromNow(0) });
    await waitUntil(async () => expect(await getRemindedIds(user)).to.eql(['late']));
    expect(callCount).to.be.above(3);
    stack.skipVisibility();
  });

  it('that is already past does not fire when it is imported', async () => {
    const user = await stack.user();
    const buildTodo = (id, remindAt) => ({ id, description: id, priority: 'low', remindAt });
    await user.ok(
      'POST',
      '/imports',
      JSON.stringify([buildTodo('past', getTimeFromNow(-60)), buildTodo('coming', getTimeFromNow(12))]),
    );
    await waitUntil(async () => expect(await getRemindedIds(user)).to.eql(['coming']));
  });
});
