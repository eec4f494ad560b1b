import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, createUser, openAppAsUser, openSignedInApp, waitUntilSettled } from './support/app.ts';

const DAY_MS = 86_400_000;
const getRelativeTimestamp = (days) => new Date(Date.now() + days * DAY_MS).toISOString();
const getRelativeDate = (days) => getRelativeTimestamp(days).slice(0, 10);
const WEEKLY = { id: 'bins', description: 'Bins', dueDate: '2099-01-14', repeat: { rule: 'FREQ=WEEKLY' } };
const SUBTASK = { id: 'bags', description: 'Bags', parentId: 'bins' };

async function goOnlineAndSync(tab) {
  await tab.setOffline(false);
  await tab.page.getByText('waiting.').waitFor({ state: 'detached' });
  await tab.waitUntilSaved();
}

async function undoLastAction(tab) {
  await tab.page.evaluate(() => document.activeElement.blur());
  await tab.page.keyboard.press('u');
  await tab.page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  await tab.waitUntilSaved();
}

/** Creates a list with two members, and opens it in the app as the first. */
async function openSharedList(todos, options = {}) {
  const [user, other] = [await createUser(), await createUser()];
  const list = await createSharedList(user.caller);
  await list.addMember(other.caller);
  for (const todo of todos) await list.save(user.caller, todo.id, todo);
  const tab = await openAppAsUser(user, options);
  await tab.openFromMenu('Home');
  const getTodo = (id) => user.api('GET', list.toListPath(`/todos/${id}`));
  const patchAsOtherMember = (id, patch) => other.api('PATCH', list.toListPath(`/todos/${id}`), patch);
  return { tab, user, other, list, get: getTodo, theyPatch: patchAsOtherMember };
}

describe('user actions as commands', () => {
  checkAndCloseAfterEach();

  it('a completion uses the time of the click, not of the sync', async () => {
    const daily = { id: 'run', description: 'Run', dueDate: getRelativeDate(-3), repeat: { rule: 'FREQ=DAILY' } };
    const repeat = { rule: 'FREQ=DAILY;INTERVAL=5', from: 'completion' };
    const { tab, page, api } = await openSignedInApp([daily, { ...daily, id: 'water', description: 'Water', repeat }]);
    await tab.setOffline(true);
    for (const [index, time] of [-3, -2, -1].map(getRelativeTimestamp).entries()) {
      await page.clock.setFixedTime(time);
      await tab.getCheckbox('Run').press('Space');
      await tab.waitForText(index === 0 ? '1 change waiting' : `${index + 1} changes waiting`);
    }
    await tab.getCheckbox('Water').press('Space');
    await tab.waitForText('4 changes waiting');
    await goOnlineAndSync(tab);
    expect((await api('GET', '/todos')).map(({ dueDate }) => dueDate)).to.eql([getRelativeDate(0), getRelativeDate(4)]);
  });

  it('two members complete an occurrence once, though one does so in the editor', async () => {
    const { tab, get: getTodo, theyPatch: patchAsOtherMember } = await openSharedList([WEEKLY]);
    await tab.openEditor('Bins');
    await tab.setOffline(true);
    await patchAsOtherMember('bins', { done: true });
    await tab.editor.getByRole('checkbox', { name: 'Done' }).click();
    await tab.waitForText('1 change waiting');
    await goOnlineAndSync(tab);
    expect(await getTodo('bins')).to.include({ dueDate: '2099-01-21' });
  });

  it('a duplicate completion leaves the subtasks unchanged, and so does undoing it', async () => {
    const {
      tab,
      get: getTodo,
      theyPatch: patchAsOtherMember,
    } = await openSharedList([WEEKLY, { ...SUBTASK, done: true }]);
    await tab.setOffline(true);
    await tab.completeTodo('Bins');
    await patchAsOtherMember('bins', { done: true });
    await patchAsOtherMember('bags', { done: true });
    await goOnlineAndSync(tab);
    expect(await getTodo('bags')).to.include({ done: true });
    await undoLastAction(tab);
    expect(await getTodo('bins')).to.include({ dueDate: '2099-01-21' });
  });

  it('subtasks stay when the deletion of their parent is refused', async () => {
    const { tab, api } = await openSignedInApp([WEEKLY, SUBTASK]);
    await tab.setOffline(true);
    await tab.deleteTodo('Bins');
    await api('PATCH', '/todos/bins', { notes: 'The green one' });
    await goOnlineAndSync(tab);
    await tab.waitForText('Not saved: Delete “Bins”');
    expect(await api('GET', '/todos')).to.have.length(2);
    await tab.getButton('Discard').click();
    await tab.page.reload();
    await waitUntil(async () => expect(await tab.getTitles()).to.eql(['Bins', '-Bags']));
  });

  it('a change reaches a todo that was moved meanwhile, or is shown if it cannot', async () => {
    const names = ['Tick', 'Delete', 'Edit', 'Taken'];
    const { tab, user, other, list } = await openSharedList(names.map((id) => ({ id, description: id })));
    await tab.setOffline(true);
    await tab.deleteTodo('Delete');
    for (const name of ['Tick', 'Taken']) await tab.getCheckbox(name).press('Space');
    await tab.openEditor('Edit');
    await tab.getField('Notes').fill('Found');
    for (const id of names)
      await (id === 'Taken' ? other : user).api('POST', list.toListPath(`/todos/${id}/move`), { list: null });
    await goOnlineAndSync(tab);
    await tab.getRow('Edit').waitFor({ state: 'detached' });
    expect((await user.api('GET', '/todos')).map(({ id, done }) => `${id} ${done}`)).to.eql([
      'Edit false',
      'Tick true',
    ]);
    await tab.closeEditor();
    await tab.waitForText('Not saved: Complete “Taken”');
    expect(await user.api('GET', '/todos/Edit')).to.include({ notes: 'Found' });
    expect(await user.api('GET', list.toListPath('/todos'))).to.eql([]);
  });

  it('a subtask advances by the same interval as its parent, and undo reverts it', async () => {
    const { tab, api } = await openSignedInApp([WEEKLY, { ...SUBTASK, dueDate: '2099-01-13T18:00:00', done: true }]);
    const { completedAt } = await api('GET', '/todos/bags');
    await tab.completeTodo('Bins');
    await tab.waitUntilSaved();
    expect(await api('GET', '/todos/bags')).to.include({ dueDate: '2099-01-20T18:00:00', done: false });
    await undoLastAction(tab);
    expect(await api('GET', '/todos/bags')).to.include({ dueDate: '2099-01-13T18:00:00', completedAt });
  });

  it('Done applies to the date that was just set in the editor', async () => {
    const { tab, api } = await openSignedInApp([WEEKLY]);
    await tab.openEditor('Bins');
    await tab.setChipValue('Date', '2099-01-12');
    await tab.editor.getByRole('checkbox', { name: 'Done' }).click();
    await tab.closeEditor();
    // This is the first occurrence, so the series moves with it.
    expect(await api('GET', '/todos/bins')).to.include({ dueDate: '2099-01-19' });
  });

  it('an occurrence that was moved earlier recurs from its original date', async () => {
    const { tab, api } = await openSignedInApp([{ ...WEEKLY, repeat: { ...WEEKLY.repeat, start: '2099-01-07' } }]);
    await tab.openEditor('Bins');
    await tab.setChipValue('Date', '2099-01-12');
    await tab.getButton('Only this one').click();
    await tab.closeEditor();
    await tab.completeTodo('Bins');
    await tab.waitUntilSaved();
    expect(await api('GET', '/todos/bins')).to.include({ dueDate: '2099-01-21' });
    await tab.waitForText('Next: Jan 21, 2099');
  });

  it('a reminder keeps its offset from the due time', async () => {
    const todo = { id: 'a', description: 'Call', dueDate: '2099-01-14T10:00:00', remindAt: '2099-01-14T09:45:00Z' };
    const { tab, api } = await openSignedInApp([todo]);
    await tab.openEditor('Call');
    await tab.setChipValue('Date', '08:00', tab.getField('Time'));
    await tab.closeEditor();
    expect(await api('GET', '/todos/a')).to.include({ remindAt: '2099-01-14T07:45:00Z' });
  });

  it('a time in a shared list is one instant for all', async () => {
    const todo = { id: 'a', description: 'Dinner', dueDate: '2099-01-14' };
    const { tab, get: getTodo } = await openSharedList([todo], { timezoneId: 'America/New_York' });
    await tab.openEditor('Dinner');
    await tab.setChipValue('Date', '19:00', tab.getField('Time'));
    await tab.closeEditor();
    expect(await getTodo('a')).to.deep.include({ dueDate: '2099-01-14T19:00:00-05:00', remindBefore: [0] });
  });
});

describe('undo', () => {
  checkAndCloseAfterEach();

  it('brings a deleted todo back as it was, with its reminders', async () => {
    const daily = {
      ...WEEKLY,
      dueDate: getRelativeDate(0),
      remindAt: getRelativeTimestamp(-0.001),
      tags: ['out'],
      remindBefore: [30],
    };
    const { tab, api } = await openSignedInApp([daily]);
    const { version, updatedAt, ...before } = await api('GET', '/todos/bins');
    await tab.deleteTodo('Bins');
    await tab.waitUntilSaved();
    await undoLastAction(tab);
    expect(await api('GET', '/todos/bins')).to.deep.include(before);
  });

  it('of a new date does not send a reminder again', async () => {
    const { tab, api } = await openSignedInApp([
      { id: 'a', description: 'Call', dueDate: getRelativeDate(-1), remindAt: getRelativeTimestamp(-1.5) },
    ]);
    const getEventTypes = async () => (await api('GET', '/history?todo=a')).map(({ type }) => type);
    await waitUntil(async () => expect(await getEventTypes()).to.include('todo.reminder'));
    await tab.getRow('Call').locator('[data-main]').press('t');
    await tab.waitForText('Moved “Call”');
    await tab.waitUntilSaved();
    await waitUntilSettled();
    await undoLastAction(tab);
    await waitUntilSettled();
    expect((await getEventTypes()).filter((type) => type === 'todo.reminder')).to.have.length(1);
    expect(await api('GET', '/todos/a')).to.include({ dueDate: getRelativeDate(-1) });
  });

  it('of a move gives the todo its assignee again', async () => {
    const {
      tab,
      other,
      get: getTodo,
      theyPatch: patchAsOtherMember,
    } = await openSharedList([{ id: 'a', description: 'Mow' }]);
    await patchAsOtherMember('a', { assignee: other.id });
    await tab.getRow('Mow').getByText('Member').waitFor();
    await tab.openEditor('Mow');
    await tab.getField('List').selectOption('Todos');
    await tab.closeEditor();
    await undoLastAction(tab);
    expect(await getTodo('a')).to.include({ assignee: other.id });
  });

  it('reverts an addition and then an edit', async () => {
    const { tab, api } = await openSignedInApp(['A', 'B'].map((id) => ({ id, description: id })));
    const summarizeTodos = async () =>
      (await api('GET', '/todos')).map(({ description, done }) => `${description} ${done}`);
    await tab.completeTodo('A');
    await tab.openEditor('B');
    await tab.getField('Title').fill('Edited');
    await tab.closeEditor();
    await tab.addTodo('C');
    await tab.getButton('Undo adding “C”').click();
    await tab.getRow('C').waitFor({ state: 'detached' });
    await tab.waitUntilSaved();
    expect(await summarizeTodos()).to.eql(['A true', 'Edited false']);
    await undoLastAction(tab);
    expect(await summarizeTodos()).to.eql(['A true', 'B false']);
  });
});
