import { expect } from 'chai';
import { buildAddCommand, buildCommand, submitAndGetOutcomes, submitAndGetTodo } from '../../support/commands.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { useServers } from '../../support/server.ts';
import { useStack } from '../../support/stack.ts';
import { readPartition } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';

const getTimeFromNow = (seconds) => new Date(Date.now() + seconds * 1000).toISOString();
const DAILY = { repeat: { rule: 'FREQ=DAILY' } };

describe('reminders that follow their todo', () => {
  const stack = useStack();
  const startServer = useServers();
  let user = {};
  beforeEach(async () => {
    user = await createTestUser(stack);
  });
  /** Returns the time of todo `a`'s next reminder from the due index, to the minute. */
  const readNextReminderTime = async (pk = `USER#${user.id}`) =>
    (await readPartition(stack, pk)).find(({ sk }) => sk.S === 'TODO#a').gsi1sk?.S.slice(0, 16);
  async function waitForReminders(count) {
    const getSubjects = async () =>
      (await user.all('/history')).flatMap(({ type, subject }) => (type === 'todo.reminder' ? subject : []));
    await waitUntil(async () => expect(await getSubjects()).to.have.length.at.least(count));
    await stack.settled();
    return (await getSubjects()).sort();
  }

  it('stay silent when a todo whose past reminder was silenced is posted back', async () => {
    await submitAndGetTodo(user, buildAddCommand({ dueDate: getTimeFromNow(600) }));
    const todo = await submitAndGetTodo(
      user,
      buildCommand('edit', { set: { dueDate: getTimeFromNow(-30), remindAt: getTimeFromNow(-60) } }),
    );
    await user.ok('POST', '/todos', todo);
    expect(await waitForReminders(0)).to.eql([]);
  });

  it('fire before the due time, after a snooze, and not when they were past; an undo repeats none', async () => {
    const first = { dueDate: getTimeFromNow(63), remindBefore: [1, 5] };
    const past = { remindAt: getTimeFromNow(-60), dueDate: getTimeFromNow(-30) };
    await submitAndGetTodo(
      user,
      buildAddCommand(first),
      buildAddCommand(past, { todoId: 'b' }),
      buildAddCommand({ snoozedUntil: getTimeFromNow(3) }, { todoId: 'c' }),
    );
    expect(await waitForReminders(3)).to.eql(['a', 'b', 'c']);

    const [later, buildEditCommand] = [
      { remindAt: getTimeFromNow(-20), dueDate: getTimeFromNow(-10) },
      (todoId, set) => buildCommand('edit', { todoId, set }),
    ];
    await submitAndGetTodo(
      user,
      buildEditCommand('a', { dueDate: getTimeFromNow(600) }),
      buildEditCommand('a', first),
      buildEditCommand('b', later),
      buildEditCommand('b', past),
    );
    await submitAndGetTodo(
      user,
      buildCommand('delete', { todoId: 'b' }),
      buildAddCommand(past, { todoId: 'b' }),
      buildEditCommand('c', { snoozedUntil: getTimeFromNow(2) }),
    );
    expect(await waitForReminders(4)).to.eql(['a', 'b', 'c', 'c']);
  });

  it('go on with a series that was deleted and brought back after one had fired', async () => {
    const todo = await submitAndGetTodo(
      user,
      buildAddCommand({ ...DAILY, dueDate: getTimeFromNow(0), remindAt: getTimeFromNow(-1) }),
    );
    await waitForReminders(1);
    const { remindAt } = await submitAndGetTodo(
      user,
      buildCommand('delete'),
      buildAddCommand(todo),
      buildCommand('complete'),
    );
    expect([await readNextReminderTime(), await waitForReminders(1)]).to.eql([remindAt.slice(0, 16), ['a']]);
  });

  it('come at the later occurrences of an overdue series', async () => {
    const dueDate = getTimeFromNow(4 - 86_400);
    await submitAndGetTodo(user, buildAddCommand({ ...DAILY, dueDate, remindBefore: [0] }));
    expect(await waitForReminders(1)).to.eql(['a']);
    const nextTime = new Date(Date.parse(dueDate) + 2 * 86_400_000).toISOString();
    expect(await readNextReminderTime()).to.equal(nextTime.slice(0, 16));
    expect(await user.ok('GET', '/todos/a')).to.include({ dueDate, version: 1 });
  });

  it('are kept by a POST that does not know them, and follow its date and its completion', async () => {
    await user.save('a', { dueDate: '2131-01-05T10:00', remindBefore: [15, 15], snoozedUntil: '2131-01-01T00:00:00Z' });
    expect(await readNextReminderTime()).to.equal('2131-01-01T00:00');
    await user.save('a', { dueDate: '2131-01-05T08:00' });
    expect(await user.ok('GET', '/todos/a'))
      .to.deep.include({ remindBefore: [15] })
      .and.not.have.property('snoozedUntil');
    expect(await readNextReminderTime()).to.equal('2131-01-05T07:45');
    await user.ok('PATCH', '/todos/a', { done: true });
    expect(await readNextReminderTime()).to.equal(undefined);
    expect(await user.ok('PATCH', '/todos/a', { done: false, remindBefore: [] })).not.to.have.property('remindBefore');
    expect(await readNextReminderTime()).to.equal(undefined);
  });

  it("follow their user's new zone in the personal list, and keep their author's zone in a shared one", async () => {
    await user.ok('PATCH', '/me', { timeZone: 'Europe/Madrid' });
    const list = await createSharedList(user);
    const member = await list.addMember(await createTestUser(stack));
    const todo = { ...DAILY, dueDate: '2131-01-05T10:00', remindBefore: [0] };
    await submitAndGetTodo(user, buildAddCommand(todo), buildAddCommand(todo, { list: list.id }));
    expect(await readNextReminderTime()).to.equal('2131-01-05T09:00');

    await user.ok('PATCH', '/me', { timeZone: 'America/Bogota' });
    await waitUntil(async () => expect(await readNextReminderTime()).to.equal('2131-01-05T15:00'));
    await submitAndGetTodo(user, buildCommand('complete'));
    await submitAndGetTodo(member, buildCommand('complete', { list: list.id }));
    expect([await readNextReminderTime(), await readNextReminderTime(`LIST#${list.id}`)]).to.eql([
      '2131-01-06T15:00',
      '2131-01-06T09:00',
    ]);
    expect(await member.ok('GET', list.toListPath('/todos/a'))).to.include({ reminderZone: 'Europe/Madrid' });
    expect(await user.ok('GET', '/todos/a')).not.to.have.property('reminderZone');
    await submitAndGetTodo(member, buildCommand('edit', { list: list.id, set: { dueDate: '2131-01-06T11:00' } }));
    expect(await readNextReminderTime(`LIST#${list.id}`)).to.equal('2131-01-06T11:00');
  });

  it('have preferences, which are stored outside the profile and do not affect a POST', async () => {
    expect(await user.ok('GET', '/me'))
      .to.deep.include({ remindBefore: [0], filters: [] })
      .and.not.have.property('dateOrder');
    const preferences = { dateOrder: 'dmy', remindBefore: [], filters: [{ name: 'Urgent', q: 'p1' }] };
    expect(await user.ok('PATCH', '/me', preferences)).to.deep.include(preferences);
    expect(await user.ok('PATCH', '/me', { name: 'Ann' })).to.deep.include(preferences);
    expect(await user.ok('PATCH', '/me', { remindBefore: null })).to.deep.include({ remindBefore: [0], name: 'Ann' });
    const errorResponse = await user.patch('/me', {
      dateOrder: 'ymd',
      remindBefore: [1.5],
      filters: Array(31).fill(preferences.filters[0]),
    });
    expect(errorResponse.body.fieldErrors).to.have.keys('dateOrder', 'remindBefore[0]', 'filters');
    expect((await readPartition(stack, `USER#${user.id}`)).find(({ sk }) => sk.S === 'PROFILE')).not.to.have.property(
      'filters',
    );
    expect(
      await user.ok('POST', '/todos', { description: 'x', priority: 'low', dueDate: '2131-01-05T10:00' }),
    ).not.to.have.property('remindBefore');
  });

  it('come with todo.assigned, for an assignee who asked for it and did not assign it themselves', async () => {
    const [list, receiver] = [await createSharedList(user), await startServer()];
    const member = await list.addMember(await createTestUser(stack));
    const subscribe = (subscriber, path, events) =>
      subscriber.ok('POST', '/subscriptions', { channel: 'webhook', address: receiver.url + path, events });
    await Promise.all([
      subscribe(member, '/asked', ['todo.assigned']),
      subscribe(member, '/all'),
      subscribe(user, '/other', ['todo.assigned']),
    ]);
    const buildAssignCommand = (todoId) =>
      buildCommand('edit', { list: list.id, todoId, set: { assignee: member.id } });
    const buildListAddCommand = (todoId, fields) => buildAddCommand(fields, { list: list.id, todoId });
    await submitAndGetOutcomes(
      user,
      buildListAddCommand('new', { assignee: member.id }),
      buildListAddCommand('later'),
      buildAssignCommand('later'),
      buildListAddCommand('own'),
      buildCommand('complete', { list: list.id, todoId: 'new' }),
    );
    await submitAndGetTodo(member, buildAssignCommand('own'));

    const getReceivedEvents = (path) =>
      receiver.requests.filter((request) => request.path === path).map(({ body }) => JSON.parse(body));
    await waitUntil(() =>
      expect([getReceivedEvents('/asked').length, getReceivedEvents('/all').length]).to.eql([2, 6]),
    );
    await stack.settled();
    expect(getReceivedEvents('/asked').map(({ type, subject }) => `${type} ${subject}`)).to.have.members([
      'todo.assigned new',
      'todo.assigned later',
    ]);
    expect(
      [
        ...getReceivedEvents('/all'),
        ...getReceivedEvents('/other'),
        ...(await user.all(list.toListPath('/history'))),
      ].map(({ type }) => type),
    ).not.to.include('todo.assigned');
  });
});
