import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, createUser, openAppAsUser, openSignedInApp } from './support/app.ts';

describe('the trash', () => {
  checkAndCloseAfterEach();
  const getTrashRows = (tab) => tab.page.getByRole('list', { name: 'Deleted todos' }).getByRole('listitem');

  it('follows another device, restores a tree by keyboard, and deletes for good after asking', async () => {
    const todos = [
      { id: 'a', description: 'Trip' },
      { description: 'Pack', parentId: 'a' },
      { id: 'b', description: '<b>Mistake</b>' },
    ];
    const { tab, api, user } = await openSignedInApp(todos);
    const phone = await openAppAsUser(user, { viewport: { width: 320, height: 600 } });
    await phone.openFromMenu('Trash');
    await phone.waitForText('The trash is empty');
    await api('DELETE', '/todos/b');
    await tab.deleteTodo('Trip');
    await phone.waitForText('With 1 subtask');
    expect(await getTrashRows(phone).count()).to.equal(2);
    await phone.expectAccessible();

    await phone.getButton('Restore Trip').press('Enter');
    await phone.waitForText('“Trip” is back in your list.');
    await waitUntil(async () => expect(await tab.getTitles()).to.eql(['Trip', '-Pack']));
    expect(await phone.page.locator(':focus').innerText()).to.include('<b>Mistake</b>');

    await phone.getButton('Delete <b>Mistake</b> for good').click();
    await phone.getButton('Delete').click();
    await phone.waitForText('The trash is empty');
    await waitUntil(async () => expect(await api('GET', '/trash')).to.eql([]));
  });

  it('is left by a tree whose deletion is undone offline, with a subtask that the device has not seen', async () => {
    const { tab, api } = await openSignedInApp([
      { id: 'a', description: 'Trip' },
      { description: 'Pack', parentId: 'a' },
    ]);
    await tab.setOffline(true);
    await api('POST', '/todos', { description: 'Unseen', priority: 'normal', parentId: 'a' });
    await tab.deleteTodo('Trip');
    await tab.getButton('Undo').click();
    await tab.setOffline(false);
    await waitUntil(async () => expect(await tab.countStoredCommands()).to.equal(0));
    await waitUntil(async () => expect(await tab.getTitles()).to.have.members(['Trip', '-Pack', '-Unseen']));
    expect([(await api('GET', '/todos')).length, await api('GET', '/trash')]).to.eql([3, []]);
  });

  it('gives a deleted list back, by Undo and after a reload', async () => {
    const user = await createUser();
    const list = await createSharedList(user.caller, 'Club');
    await list.save(user.caller, 'a', { description: 'Minutes' });
    const tab = await openAppAsUser(user);
    async function expectTodoAndDeleteList() {
      await tab.openFromMenu('Club');
      await tab.getCheckbox('Minutes').waitFor();
      await tab.page.getByRole('link', { name: 'Members' }).click();
      await tab.getButton('Delete list').click();
      await tab.getButton('Delete').click();
      await tab.waitForText('Deleted the list “Club”');
    }
    await expectTodoAndDeleteList();
    await tab.getButton('Undo').click();
    await expectTodoAndDeleteList();

    await tab.page.reload();
    await tab.openFromMenu('Trash');
    await tab.getButton('Restore Club').click();
    await expectTodoAndDeleteList();
    await tab.openFromMenu('Trash');
    await tab.getButton('Delete Club for good').click();
    await tab.getButton('Delete').click();
    await tab.waitForText('The trash is empty');
    await waitUntil(async () => expect(await user.api('GET', '/lists?deleted=true')).to.eql([]));
  });
});
