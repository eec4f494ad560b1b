import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, createUser, openAppAsUser, openSignedInApp } from './support/app.ts';

const getRelativeTimestamp = (minutes) => new Date(Date.now() + minutes * 60_000).toISOString();

/** Opens a list that another user owns, as an editor. */
async function openSharedList(todos) {
  const [owner, user] = [await createUser(), await createUser()];
  const list = await createSharedList(owner.caller);
  await list.addMember(user.caller);
  for (const todo of todos) await list.save(owner.caller, todo.id, { description: todo.id, ...todo });
  const tab = await openAppAsUser(user);
  await tab.openFromMenu('Home');
  const patchAsOwner = (id, patch) => owner.api('PATCH', list.toListPath(`/todos/${id}`), patch);
  return { tab, owner, user, list, patchAsOwner };
}

describe('messages', () => {
  checkAndCloseAfterEach();

  it("are corrected by the server's result, and so is that of an undo", async () => {
    const bins = { id: 'Bins', dueDate: '2099-01-14', repeat: { rule: 'FREQ=WEEKLY' } };
    const { tab, user, list, patchAsOwner } = await openSharedList([{ id: 'Mow' }, { id: 'Dig' }, { id: 'Sow' }, bins]);
    async function actOffline(act, changeOnServer, expectedMessage) {
      await tab.waitUntilSaved();
      await tab.setOffline(true);
      await act();
      await changeOnServer();
      await tab.setOffline(false);
      await tab.waitForMessage(expectedMessage);
      await tab.syncErrorBanner.waitFor({ state: 'detached' });
    }
    await tab.getTitleButton('Mow').press('2');
    await tab.waitForMessage('Nothing changed for “Mow”');
    await actOffline(
      () => tab.completeTodo('Mow'),
      () => patchAsOwner('Mow', { done: true }),
      'Nothing changed: “Mow” was already done',
    );
    await actOffline(
      () => tab.completeTodo('Bins'),
      () => patchAsOwner('Bins', { repeat: { rule: 'FREQ=MONTHLY' } }),
      'Completed “Bins”. Next: Feb 14, 2099',
    );

    await tab.completeTodo('Sow');
    await tab.completeTodo('Dig');
    await actOffline(
      async () => {
        await tab.page.keyboard.press('u');
        await tab.waitForMessage('“Dig” is back as it was.');
      },
      () => list.setRole(user, 'viewer'),
      'Your change to “Dig” could not be undone. You can no longer change its list.',
    );
    await tab.waitForText('View only');
    await tab.page.keyboard.press('u');
    await tab.waitForMessage('Your change to “Sow” could not be undone. You can no longer change its list.');
  });

  it('report a refusal, and a double click discards one change, with undo', async () => {
    const { tab, patchAsOwner } = await openSharedList([{ id: 'a' }, { id: 'b' }]);
    await tab.setOffline(true);
    for (const id of ['a', 'b']) {
      await tab.deleteTodo(id);
      await patchAsOwner(id, { notes: 'Keep' });
    }
    await tab.setOffline(false);
    await tab.waitForMessage('Your change to “b” did not go through.');
    const waitForDiscardCount = (count) =>
      waitUntil(async () => expect(await tab.getButton('Discard').count()).to.equal(count));
    await waitForDiscardCount(2);
    await tab.syncErrorBanner.waitFor({ state: 'detached' });
    await tab.doubleClick(tab.getButton('Discard').first(), () => waitForDiscardCount(1));
    await tab.waitForMessage('Discarded your change to “a”');
    await tab.page.keyboard.press('u');
    await waitForDiscardCount(2);
  });

  it('take a double click on a reminder or a series for one, and Ctrl+Z in the empty box for undo', async () => {
    const repeat = { rule: 'FREQ=DAILY;COUNT=2' };
    const { tab, page, api } = await openSignedInApp([
      ...['a', 'b'].map((id, index) => ({ id, description: id, remindAt: getRelativeTimestamp(-1 - index) })),
      { id: 'run', description: 'Run', dueDate: '2099-01-14', repeat },
    ]);
    const completeButton = tab.getButton('Complete a');
    await tab.doubleClick(completeButton, () => completeButton.waitFor({ state: 'detached' }));
    await tab.doubleClick(tab.getCheckbox('Run'), () => tab.waitForMessage('Next: Jan 15, 2099'));
    await tab.getButton('More for Run').click();
    await tab.getButton('Skip this occurrence').click();
    await tab.waitForMessage('Skipped “Run”. The series has ended');

    await tab.addTodo('Oops');
    await tab.getRow('Oops').waitFor();
    await page.keyboard.press('ControlOrMeta+z');
    await tab.waitForMessage('“Oops” is removed again.');
    // After typing, the key belongs to the box.
    for (const key of ['x', 'Backspace', 'ControlOrMeta+z']) await page.keyboard.press(key);
    await tab.waitUntilSaved();
    expect((await api('GET', '/todos')).map(({ id, done }) => `${id} ${done}`)).to.eql([
      'a true',
      'b false',
      'run true',
    ]);
  });
});
