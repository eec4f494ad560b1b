import { expect } from 'chai';
import {
  blockCallsUntilCount,
  createThrottlingError,
  dropNextResponse,
  matchWrite,
  runBeforeNextCall,
} from '../../support/faults.ts';
import { toBearerHeaders } from '../../support/http.ts';
import { createSharedList, createTestUser } from '../../support/lists.ts';
import { useStack } from '../../support/stack.ts';

const TODO_FIELDS = {
  notes: 'Kept',
  dueDate: '2131-01-31',
  repeat: { rule: 'FREQ=MONTHLY' },
  parentId: 'p',
  position: 'm',
};

describe('moving a todo', () => {
  const stack = useStack();
  let [user, sourceList, targetList] = [];
  beforeEach(async () => {
    user = await createTestUser(stack);
    [sourceList, targetList] = [await createSharedList(user), await createSharedList(user)];
    await sourceList.save(user, 'a', TODO_FIELDS);
  });
  const moveTodo = (list = targetList.id, caller = user) =>
    caller.post(sourceList.toListPath('/todos/a/move'), { list });
  const getNotes = async (list) => (await user.all(list.toListPath('/todos'))).map(({ notes }) => notes);
  const isWrite = matchWrite('TODO#a', 'api');
  /** Returns a predicate for write number `step` of a move's three writes, and all later writes. */
  function matchFromStep(step) {
    let writeCount = 0;
    return (call) => isWrite(call) && ++writeCount >= step;
  }
  async function interruptMove(step) {
    const matches = matchFromStep(step);
    stack.hooks.call = (call, proceed) => (matches(call) ? Promise.reject(createThrottlingError()) : proceed(call));
    expect((await moveTodo()).status).to.equal(503);
    stack.hooks.call = undefined;
  }

  it('takes all of it along, there and back, and shows in both histories', async () => {
    const { listId, version, updatedAt, ...preservedFields } = await user.ok('GET', sourceList.toListPath('/todos/a'));
    expect((await moveTodo()).body).to.deep.include({ ...preservedFields, listId: targetList.id, version: 2 });
    const personal = await user.ok('POST', targetList.toListPath('/todos/a/move'), { list: null });
    expect(personal).to.deep.include(preservedFields).and.not.have.property('listId');
    expect(await user.all('/todos')).to.eql([personal]);
    await user.ok('POST', '/todos/a/move', { list: sourceList.id });
    expect([await getNotes(sourceList), await getNotes(targetList), await user.all('/todos')]).to.eql([
      ['Kept'],
      [],
      [],
    ]);
    await stack.settled();
    const types = (await user.all(targetList.toListPath('/history'))).map(({ type, userid }) => [type, userid]);
    expect(types).to.eql([
      ['todo.deleted', user.id],
      ['todo.created', user.id],
    ]);
  });

  it('needs an editor at both ends, and a key reaches only one', async () => {
    const other = await createTestUser(stack);
    await sourceList.addMember(other, 'editor');
    expect((await moveTodo(targetList.id, other)).status).to.equal(404);
    await targetList.addMember(other, 'viewer');
    expect((await moveTodo(targetList.id, other)).body.code).to.equal('missing_role');
    await sourceList.setRole(other, 'viewer');
    await targetList.setRole(other, 'editor');
    for (const list of [targetList.id, null]) expect((await moveTodo(list, other)).body.code).to.equal('missing_role');

    const createWriteKey = async (list) =>
      stack.as(toBearerHeaders((await user.ok('POST', '/keys', { name: 'k', scopes: ['todos:write'], list })).key));
    for (const list of [targetList.id, null])
      expect((await moveTodo(list, await createWriteKey(sourceList.id))).status).to.equal(404);
    await user.save('b');
    expect((await (await createWriteKey(null)).post('/todos/b/move', { list: targetList.id })).status).to.equal(404);
    expect((await user.post(sourceList.toListPath('/todos/a/move'), {})).body.fieldErrors).to.eql({ list: 'required' });
    expect([await getNotes(sourceList), await getNotes(targetList)]).to.eql([['Kept'], []]);
  });

  it('is refused when the id is taken there, even by a todo that once came from here', async () => {
    await moveTodo();
    await sourceList.save(user, 'a', { notes: 'Second' });
    expect((await moveTodo()).status).to.equal(409);
    expect([await getNotes(sourceList), await getNotes(targetList)]).to.eql([['Second'], ['Kept']]);
  });

  it('keeps an assignee only where they are a member', async () => {
    const other = await sourceList.addMember(await createTestUser(stack));
    await sourceList.save(user, 'b', { assignee: other.id });
    expect(await user.ok('POST', sourceList.toListPath('/todos/b/move'), { list: targetList.id })).not.to.have.property(
      'assignee',
    );
    await sourceList.save(user, 'a', { assignee: user.id });
    expect((await moveTodo()).body).to.include({ assignee: user.id });
  });

  it('takes along a waiting reminder, and does not repeat one that has fired', async () => {
    await sourceList.save(user, 'fired', { remindAt: new Date().toISOString() });
    await stack.settled();
    const isReminderWrite = matchWrite('TODO#a', 'worker');
    const [reminding, copied, tried] = [1, 2, 3].map(() => Promise.withResolvers());
    // The reminder fires in the old list after the todo was copied, and before it is deleted there.
    stack.hooks.call = async (call, proceed) => {
      if (!call.body.includes(`LIST#${sourceList.id}`)) return proceed(call);
      if (isWrite(call) && call.body.includes('movedTo')) await Promise.all([copied.resolve(), tried.promise]);
      if (!isReminderWrite(call)) return proceed(call);
      await Promise.all([reminding.resolve(), copied.promise]);
      return proceed(call).finally(tried.resolve);
    };
    await user.ok('PATCH', sourceList.toListPath('/todos/a'), { remindAt: new Date().toISOString() });
    await reminding.promise;
    await moveTodo();
    await user.ok('POST', sourceList.toListPath('/todos/fired/move'), { list: targetList.id });
    await stack.settled();
    const getRemindedIds = async (list) =>
      (await user.all(list.toListPath('/history')))
        .filter(({ type }) => type === 'todo.reminder')
        .map(({ subject }) => subject);
    expect([await getRemindedIds(sourceList), await getRemindedIds(targetList)]).to.eql([['fired'], ['a']]);
  });

  for (const step of [1, 2, 3]) {
    it(`loses nothing when it is interrupted at write ${step}, and can be repeated`, async () => {
      await interruptMove(step);
      expect(await getNotes(sourceList)).to.eql(['Kept']);
      for (let attempt = 0; attempt < 2; attempt++) expect((await moveTodo()).status).to.equal(200);
      expect([await getNotes(sourceList), await getNotes(targetList)]).to.eql([[], ['Kept']]);
    });

    it(`can be repeated when the response to write ${step} is lost`, async () => {
      await Promise.all([dropNextResponse(stack, matchFromStep(step)), moveTodo()]);
      expect((await moveTodo()).body).to.include({ version: 2 });
      expect([await getNotes(sourceList), await getNotes(targetList)]).to.eql([[], ['Kept']]);
    });

    it(`takes along an edit that lands just before write ${step}`, async () => {
      runBeforeNextCall(stack, matchFromStep(step), () =>
        user.ok('PATCH', sourceList.toListPath('/todos/a'), { notes: 'Edited' }),
      );
      expect((await moveTodo()).body).to.include({ notes: 'Edited' });
      expect([await getNotes(sourceList), await getNotes(targetList)]).to.eql([[], ['Edited']]);
    });

    it(`with If-Match ends in one list when an edit lands just before write ${step}`, async () => {
      const { etag } = (await user.get(sourceList.toListPath('/todos/a'))).headers;
      runBeforeNextCall(stack, matchFromStep(step), () =>
        user.ok('PATCH', sourceList.toListPath('/todos/a'), { notes: 'Edited' }),
      );
      const { status } = await user.post(
        sourceList.toListPath('/todos/a/move'),
        { list: targetList.id },
        { 'if-match': etag },
      );
      const expected = step === 1 ? [412, ['Edited'], []] : [200, [], ['Edited']];
      expect([status, await getNotes(sourceList), await getNotes(targetList)]).to.eql(expected);
    });
  }

  it('keeps an edit to the copy that an interrupted move left, and both when both were edited', async () => {
    await interruptMove(3);
    await user.ok('PATCH', targetList.toListPath('/todos/a'), { notes: 'There' });
    expect((await moveTodo()).body).to.include({ notes: 'There' });

    await user.ok('POST', targetList.toListPath('/todos/a/move'), { list: sourceList.id });
    await interruptMove(3);
    for (const list of [sourceList, targetList])
      await user.ok('PATCH', list.toListPath('/todos/a'), { notes: list.id });
    expect((await moveTodo()).status).to.equal(409);
    expect([await getNotes(sourceList), await getNotes(targetList)]).to.eql([[sourceList.id], [targetList.id]]);
  });

  it('ends in one list when it is sent to two at once, or twice to one', async () => {
    const third = await createSharedList(user);
    blockCallsUntilCount(stack, 2, isWrite);
    const statuses = (await Promise.all([moveTodo(), moveTodo(third.id)])).map(({ status }) => status);
    expect(statuses.filter((status) => status === 200)).to.have.length(1);
    expect([...(await getNotes(sourceList)), ...(await getNotes(targetList)), ...(await getNotes(third))]).to.eql([
      'Kept',
    ]);

    await sourceList.save(user, 'a', { notes: 'Second' });
    blockCallsUntilCount(stack, 2, isWrite);
    expect((await Promise.all([moveTodo(null), moveTodo(null)])).map(({ status }) => status)).to.eql([200, 200]);
    expect([await getNotes(sourceList), (await user.all('/todos')).length]).to.eql([[], 1]);
  });
});
