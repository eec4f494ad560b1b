import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, createUser, openAppAsUser, openSignedInApp } from './support/app.ts';

const TODO = { id: 'a', description: 'Dinner', notes: 'For 2\n-' };

const waitForValue = (tab, label, expected) =>
  waitUntil(async () => expect(await tab.getField(label).inputValue()).to.equal(expected));

/** Opens a shared list with `TODO` as one of its editors. */
async function openListAsEditor(personalTodos = []) {
  const [owner, user] = [await createUser(), await createUser(personalTodos)];
  await owner.api('PATCH', '/me', { name: 'Olivia' });
  const list = await createSharedList(owner.caller);
  await list.addMember(user.caller);
  await list.save(owner.caller, 'a', TODO);
  const tab = await openAppAsUser(user);
  return { tab, owner, user, list };
}

describe('changes from elsewhere', () => {
  checkAndCloseAfterEach();

  it('show in an open editor, which follows a move, turns read-only, and closes on a removal', async () => {
    const { tab, owner, user, list } = await openListAsEditor();
    const otherList = await createSharedList(owner.caller, 'Work');
    await otherList.addMember(user.caller);
    await tab.openFromMenu('Work');
    await tab.openFromMenu('Home');
    await tab.openEditor('Dinner');
    await owner.api('PATCH', list.toListPath('/todos/a'), { description: 'Supper', done: true });
    await waitForValue(tab, 'Title', 'Supper');
    expect(await tab.editor.getByLabel('Done').isChecked()).to.equal(true);

    await owner.api('POST', list.toListPath('/todos/a/move'), { list: otherList.id });
    await tab.page.waitForURL((url) => url.searchParams.get('todo') === `${otherList.id}:a`);
    await otherList.setRole(user, 'viewer');
    await tab.editor.getByText('View only').waitFor();
    expect(await tab.getField('Title').isDisabled()).to.equal(true);
    await otherList.setRole(user, 'editor');
    await tab.editor.getByText('View only').waitFor({ state: 'detached' });

    await tab.setOffline(true);
    await tab.getField('Notes').fill('Still typing');
    await otherList.remove(user);
    await tab.setOffline(false);
    await tab.editor.waitFor({ state: 'detached' });
    await tab.waitForText('You are no longer in “Work”.');
    await tab.getButton('Keep in Todos').click();
    await waitUntil(async () =>
      expect(await user.api('GET', '/todos')).to.containSubset([{ description: 'Supper', notes: 'Still typing' }]),
    );
  });

  it('merge with lines and tags that were added offline, and only an overlap is a question', async () => {
    const { tab, page, api } = await openSignedInApp([TODO]);
    await tab.openEditor('Dinner');
    await tab.setOffline(true);
    for (const title of ['Early dinner', 'Late dinner']) {
      await tab.getField('Title').fill(title);
      await tab.getField('Title').blur();
    }
    await tab.getField('Notes').fill('For 3\n-\nMine');
    await tab.setChipValue('Tags', 'mine');
    await tab.getField('Priority').selectOption('High');
    await page.goBack();
    await tab.editor.waitFor({ state: 'detached' });
    await api('PATCH', '/todos/a', { description: 'Supper', notes: 'For 4\n-\nTheirs', tags: ['theirs'] });
    await tab.setOffline(false);

    await page.getByRole('link', { name: 'Review' }).nth(1).click();
    await tab.getButton('Keep mine Late dinner').waitFor();
    expect(await tab.editor.locator('legend').allTextContents()).to.eql(['Title', 'Notes']);
    await tab.expectAccessible();
    await tab.getButton('Keep mine Late dinner').press('Enter');
    await tab.getButton('Keep mine For 3 …').and(page.locator(':focus')).waitFor();
    await tab.getButton('Keep both For 4 For 3 …').press('Enter');
    await tab.closeEditor();
    expect(await api('GET', '/todos/a')).to.deep.include({
      description: 'Late dinner',
      notes: 'For 4\nFor 3\n-\nTheirs\nMine',
      tags: ['theirs', 'mine'],
      priority: 'high',
    });
    expect(await page.getByText('Not saved').count()).to.equal(0);
  });

  it('leave the text and the caret of someone who is typing', async () => {
    const { tab, page, api } = await openSignedInApp([TODO]);
    await tab.openEditor('Dinner');
    await tab.getField('Notes').press('Control+End');
    await page.keyboard.type('\nMi');
    await api('POST', '/commands', {
      commands: [
        { id: 'c', type: 'edit', todoId: 'a', seen: { notes: TODO.notes }, set: { notes: `Theirs\n${TODO.notes}` } },
      ],
    });
    await waitForValue(tab, 'Notes', 'Theirs\nFor 2\n-\nMi');
    await page.keyboard.type('ne');
    await tab.closeEditor();
    expect(await api('GET', '/todos/a')).to.include({ notes: 'Theirs\nFor 2\n-\nMine' });
  });

  it('close the editor of a deleted todo, which can be brought back with what was typed', async () => {
    const { tab, api } = await openSignedInApp([TODO, { id: 'b', description: 'Lunch' }]);
    await tab.openEditor('Lunch');
    await api('DELETE', '/todos/b');
    await tab.waitForText('“Lunch” was deleted');
    await tab.editor.waitFor({ state: 'detached' });

    await tab.openEditor('Dinner');
    await tab.setOffline(true);
    await tab.getField('Notes').fill('Still wanted');
    await api('DELETE', '/todos/a');
    await tab.setOffline(false);
    await tab.editor.waitFor({ state: 'detached' });
    await tab.getButton('Bring it back').click();
    await waitUntil(async () => expect(await api('GET', '/todos/a')).to.include({ notes: 'Still wanted' }));
    await tab.openEditor('Dinner');
    await tab.getButton('Delete').click();
    await tab.waitForText('Deleted “Dinner”');
    await waitUntil(async () => expect(await api('GET', '/todos')).to.eql([]));
  });

  it("leave a removed member their own todos, and nothing of the list's", async () => {
    const { tab, user, list } = await openListAsEditor([{ id: 'b', description: 'Mine' }]);
    await tab.setOffline(true);
    await tab.openEditor('Mine');
    await tab.getField('List').selectOption('Home');
    await tab.getField('Notes').fill('Edited');
    await tab.closeEditor();
    await tab.openFromMenu('Home');
    await tab.addTodo('New');
    await tab.getRow('New').waitFor();
    await list.remove(user);
    await tab.setOffline(false);

    await tab.waitForText('You are no longer in “Home”.');
    const refusals = tab.page.locator('app-refused-change');
    expect(await refusals.locator('ion-button').allTextContents()).to.eql(['Discard', 'Keep in Todos', 'Discard']);
    await refusals.first().getByRole('button', { name: 'Discard' }).dblclick();
    await tab.waitForText('Discarded your change to “Mine”');
    await tab.getButton('Undo').click();
    await tab.waitForText('Not saved: Move “Mine”');
    await tab.getButton('Keep in Todos').click();
    await waitUntil(async () =>
      expect(await user.api('GET', '/todos')).to.containSubset([{ id: 'b', notes: 'Edited' }, { description: 'New' }]),
    );
    for (const store of ['records', 'facts'])
      expect(JSON.stringify(await tab.readStore(store))).not.to.include('Olivia');
  });
});
