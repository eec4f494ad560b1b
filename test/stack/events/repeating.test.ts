import { expect } from 'chai';
import { blockCallsUntilCount, matchWrite, runBeforeNextCall } from '../../support/faults.ts';
import { useStack } from '../../support/stack.ts';
import { runJobNow } from '../../support/tables.ts';
import { waitUntil } from '../../support/wait.ts';
import { ARCHIVING_CONFIG } from './config.ts';

const MONTHLY = { dueDate: '2131-01-31', repeat: { rule: 'FREQ=MONTHLY' } };

describe('a repeating todo', () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });
  let user = {};
  beforeEach(async () => {
    user = await stack.user();
  });
  const getTodo = () => user.ok('GET', '/todos/a');
  const patchTodo = (fields) => user.ok('PATCH', '/todos/a', fields);

  async function getEvents() {
    await stack.settled();
    return (await user.all('/history')).reverse();
  }
  const getEventTypes = async () => (await getEvents()).map(({ type }) => type.slice('todo.'.length));

  const isCompletion = (call) => matchWrite('TODO#')(call) && call.body.includes('lastCompletion');

  it("answers with all four keys, in the caller's zone", async () => {
    await user.ok('PATCH', '/me', { timeZone: 'Asia/Tokyo' });
    await user.save('a', MONTHLY);
    const repeat = { rule: 'FREQ=MONTHLY', from: 'due', start: '2131-01-31', timeZone: 'Asia/Tokyo' };
    expect((await getTodo()).repeat).to.eql(repeat);
  });

  it('stays open when it is completed, with one event, and is not archived', async () => {
    await user.save('a', MONTHLY);
    const advanced = await patchTodo({ done: true });
    expect(advanced)
      .to.include({ done: false, dueDate: '2131-02-28', version: 2 })
      .and.not.have.property('completedAt');
    expect(await patchTodo({ done: true })).to.include({ dueDate: '2131-03-31' });
    await user.save('witness', { done: true });
    await waitUntil(async () => expect(await user.all('/archive')).to.have.length(1));
    expect(await getTodo()).to.include({ done: false });
    const completions = (await getEvents()).filter(({ type }) => type === 'todo.completed');
    expect(completions.map(({ data }) => data.previous)).to.eql([{ dueDate: '2131-01-31' }, { dueDate: '2131-02-28' }]);
  });

  it('stays done after its last occurrence, and comes back from the archive whole', async () => {
    await user.save('a', { ...MONTHLY, repeat: { rule: 'FREQ=MONTHLY;COUNT=2' }, parentId: 'p', position: 'm' });
    await patchTodo({ done: true });
    const last = await patchTodo({ done: true });
    expect(last).to.include({ done: true, dueDate: '2131-02-28' }).and.have.property('completedAt');
    // Only the list's daily job detects that the todo's parent is missing.
    await stack.settled();
    await runJobNow(stack, `USER#${(await user.ok('GET', '/me')).id}`, 'TREES');
    await waitUntil(async () => expect(await user.all('/archive')).to.have.length(1));
    const { repeat, parentId, position } = last;
    expect(await user.ok('POST', '/archive/a/restore')).to.deep.include({ repeat, parentId, position });
  });

  it('advances once for a completion that is sent again', async () => {
    await user.save('a', MONTHLY);
    for (let attempt = 0; attempt < 3; attempt++) {
      expect(await patchTodo({ done: true, dueDate: '2131-01-31' })).to.include({ done: false, dueDate: '2131-02-28' });
    }
    expect(await getEventTypes()).to.eql(['created', 'completed']);
  });

  for (const completion of [{ done: true }, { done: true, dueDate: '2131-01-31' }]) {
    it(`advances once when three devices send ${JSON.stringify(completion)} at once`, async () => {
      await user.save('a', MONTHLY);
      blockCallsUntilCount(stack, 3, isCompletion);
      const results = await Promise.all([1, 2, 3].map(() => patchTodo(completion)));
      expect(results.map(({ dueDate }) => dueDate)).to.eql(Array(3).fill('2131-02-28'));
      expect(await getEventTypes()).to.eql(['created', 'completed']);
    });
  }

  it('loses no edit that lands during a completion', async () => {
    await user.save('a', MONTHLY);
    runBeforeNextCall(stack, isCompletion, () => patchTodo({ repeat: { rule: 'FREQ=DAILY' } }));
    expect(await patchTodo({ done: true })).to.include({ dueDate: '2131-02-01' });
  });

  it('uses up no COUNT when a completion is undone, and takes its reminder back', async () => {
    const remindAt = '2131-01-30T09:00:00Z';
    await user.save('a', { ...MONTHLY, remindAt, repeat: { rule: 'FREQ=MONTHLY;COUNT=2' } });
    for (let round = 0; round < 3; round++) {
      const advanced = { done: false, dueDate: '2131-02-28', remindAt: '2131-02-27T09:00:00Z' };
      expect(await patchTodo({ done: true })).to.include(advanced);
      expect(await patchTodo({ dueDate: '2131-01-31' })).to.include({ remindAt });
    }
  });

  it('gives a postponed occurrence its own reminder back when its completion is undone', async () => {
    const remindAt = '2131-01-30T09:00:00Z';
    await user.save('a', { ...MONTHLY, remindAt });
    await patchTodo({ dueDate: '2131-02-03' });
    await patchTodo({ done: true });
    expect(await patchTodo({ dueDate: '2131-02-03' })).to.include({ remindAt: '2131-02-02T09:00:00Z' });
    expect(await patchTodo({ done: true })).to.include({ remindAt: '2131-02-27T09:00:00Z' });
    await patchTodo({ remindAt: '2131-02-28T07:00:00Z' });
    expect(await patchTodo({ dueDate: '2131-02-03' })).to.include({ remindAt: '2131-02-02T09:00:00Z' });
    expect(await patchTodo({ done: true })).to.include({ remindAt: '2131-02-28T07:00:00Z' });
  });

  it("keeps its reminder's offset through two undos, a postponement and a skipped hour", async () => {
    const repeat = { rule: 'FREQ=WEEKLY', timeZone: 'Europe/Berlin' };
    // The clocks skip 02:30 on Sunday, 25 March.
    await user.save('a', { dueDate: '2131-03-12', remindAt: '2131-03-11T02:30+01:00', repeat });
    const patchAndGetRemindAt = async (fields) => (await patchTodo(fields)).remindAt;
    await patchTodo({ done: true });
    expect(await patchAndGetRemindAt({ done: true })).to.equal('2131-03-25T03:30+02:00');
    expect(await patchAndGetRemindAt({ dueDate: '2131-03-19' })).to.equal('2131-03-18T02:30+01:00');
    expect(await patchAndGetRemindAt({ dueDate: '2131-03-12' })).to.equal('2131-03-11T02:30+01:00');
    expect(await patchAndGetRemindAt({ dueDate: '2131-03-22' })).to.equal('2131-03-21T02:30+01:00');
    await patchTodo({ done: true });
    expect(await patchAndGetRemindAt({ done: true })).to.equal('2131-04-01T02:30+02:00');
  });

  it('moves one occurrence by its date, and the series by its start', async () => {
    await user.save('a', MONTHLY);
    await patchTodo({ dueDate: '2131-02-03' });
    expect(await patchTodo({ done: true })).to.include({ dueDate: '2131-02-28' });
    await patchTodo({ repeat: { rule: 'FREQ=MONTHLY', start: '2131-01-10' } });
    expect(await patchTodo({ done: true })).to.include({ dueDate: '2131-03-10' });
    const [{ data }] = (await getEvents()).filter((event) => event.data.previous?.repeat);
    expect(data.previous.repeat).to.include({ start: '2131-01-31' });
  });

  it('works with a client that posts back what it was given, as often as it likes', async () => {
    await user.save('a', { ...MONTHLY, remindAt: '2131-01-30T09:00:00Z' });
    const original = await getTodo();
    const saveTodo = async (edits) =>
      expect((await user.post('/todos', { ...original, ...edits })).status).to.equal(204);
    await saveTodo({});
    await saveTodo({ done: true });
    await saveTodo({ done: true });
    await saveTodo({ done: true, description: 'Edited' });
    const advanced = { done: false, dueDate: '2131-02-28', remindAt: '2131-02-27T09:00:00Z', repeat: original.repeat };
    expect(await getTodo()).to.deep.include({ ...advanced, description: 'Edited' });
    expect(await getEventTypes()).to.eql(['created', 'completed', 'updated']);
  });

  it('keeps the fields that a save leaves out, until null clears them', async () => {
    await user.save('a', { ...MONTHLY, parentId: 'p', position: 'm' });
    const { repeat } = await getTodo();
    await user.save('a', { dueDate: MONTHLY.dueDate, done: true });
    expect(await getTodo()).to.deep.include({ repeat, parentId: 'p', position: 'm', dueDate: '2131-02-28' });
    await user.save('a', { dueDate: '2131-02-28', repeat: null, parentId: null, position: null });
    expect(await getTodo()).not.to.have.any.keys('repeat', 'parentId', 'position');
  });

  it('stops repeating when its date is cleared, by a patch or a save', async () => {
    for (const clear of [() => patchTodo({ dueDate: null }), () => user.save('a')]) {
      await user.save('a', MONTHLY);
      await clear();
      expect(await getTodo()).not.to.have.any.keys('repeat', 'dueDate');
    }
  });

  it('is refused without a date, with a bad rule, as its own parent, or against a stale ETag', async () => {
    await user.save('a');
    const getFieldErrors = async (fields) => (await user.patch('/todos/a', fields)).body.fieldErrors;
    expect(await getFieldErrors({ repeat: MONTHLY.repeat })).to.have.keys('dueDate');
    expect((await getFieldErrors({ ...MONTHLY, repeat: { rule: 'FREQ=DAILY;BYHOUR=9' } })).repeat).to.include('BYHOUR');
    expect(await getFieldErrors({ parentId: 'a' })).to.have.keys('parentId');
    const { etag } = (await user.get('/todos/a')).headers;
    expect((await user.patch('/todos/a', MONTHLY, { 'if-match': etag })).body).to.include({ version: 2 });
    expect((await user.patch('/todos/a', { done: true }, { 'if-match': etag })).status).to.equal(412);
    expect((await user.post('/todos', await getTodo(), { 'if-none-match': '*' })).status).to.equal(412);
    expect((await user.patch('/todos/missing', MONTHLY)).status).to.equal(404);
    expect(await getTodo()).to.include({ version: 2 });
  });

  describe('with a reminder in the past', () => {
    const isReminderWrite = matchWrite('TODO#', 'worker');
    const getPastTimestamp = (days) => new Date(Date.now() - days * 86_400_000).toISOString();
    const saveTodo = () =>
      user.save('a', { dueDate: '2131-01-01', repeat: { rule: 'FREQ=DAILY' }, remindAt: getPastTimestamp(9) });
    const getRemindedDueDates = async () =>
      (await getEvents()).filter(({ type }) => type === 'todo.reminder').map(({ data }) => data.todo.dueDate);

    it('reminds only of the occurrence that it was set for, through saves, undoing and redoing', async () => {
      await saveTodo();
      expect(await getRemindedDueDates()).to.eql(['2131-01-01']);
      await user.ok('POST', '/todos', await patchTodo({ done: true }));
      expect(await getRemindedDueDates()).to.eql(['2131-01-01']);
      await patchTodo({ dueDate: '2131-01-01' });
      await stack.settled();
      await patchTodo({ done: true });
      expect(await getRemindedDueDates()).to.eql(['2131-01-01']);
    });

    it('reminds again when it is set to a later time that is past', async () => {
      await saveTodo();
      await stack.settled();
      await user.ok('POST', '/todos', { ...(await getTodo()), remindAt: getPastTimestamp(8) });
      expect(await getRemindedDueDates()).to.have.length(2);
    });

    it('does not remind when a completion is written before the reminder', async () => {
      const completed = runBeforeNextCall(stack, isReminderWrite, () => patchTodo({ done: true }));
      await saveTodo();
      await completed;
      expect(await getRemindedDueDates()).to.eql([]);
    });

    it('reminds once, and is completed, when the reminder is written before the completion', async () => {
      const [fired, completing] = [Promise.withResolvers(), Promise.withResolvers()];
      stack.hooks.call = async (call, proceed) => {
        if (isCompletion(call)) await Promise.all([completing.resolve(), fired.promise]);
        if (!isReminderWrite(call)) return proceed(call);
        await completing.promise;
        return proceed(call).finally(fired.resolve);
      };
      await saveTodo();
      expect(await patchTodo({ done: true })).to.include({ dueDate: '2131-01-02' });
      expect(await getRemindedDueDates()).to.eql(['2131-01-01']);
    });
  });

  for (const format of ['json', 'csv', 'ics']) {
    it(`goes through a ${format} export into another account, and repeats there`, async () => {
      await user.save('a', { ...MONTHLY, parentId: 'p', position: 'm' });
      const { repeat } = await patchTodo({ done: true });
      const { bytes } = await user.get(`/export?format=${format}`);
      user = await stack.user();
      await user.ok('POST', '/imports', bytes);
      expect(await waitUntil(getTodo))
        .to.deep.include({ repeat, parentId: 'p', position: 'm' })
        .and.not.have.property('notes');
      expect(await patchTodo({ done: true })).to.include({ dueDate: '2131-03-31' });
    });
  }
});
