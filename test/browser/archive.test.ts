import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, openSignedInApp, startCustomStack } from './support/app.ts';

describe('the archive', () => {
  checkAndCloseAfterEach();

  it('is searched across lists, restores one todo with its subtask, and deletes another after asking', async () => {
    const stack = await startCustomStack({ archiveAfterDays: 0 });
    const todos = [
      { description: 'Step', parentId: 'a', done: true },
      { id: 'a', description: 'Wanted back', done: true },
      { description: 'Not wanted', done: true },
    ];
    const { tab, api, user } = await openSignedInApp(todos, { stack });
    await waitUntil(async () => expect(await api('GET', '/archive')).to.have.length(3));
    const list = await createSharedList(user.caller, 'Club');
    await list.save(user.caller, 'a', { description: 'Old minutes', done: true });
    await waitUntil(async () => expect(await api('GET', list.toListPath('/archive'))).to.have.length(1));
    await tab.page.getByRole('link', { name: 'Club' }).waitFor();
    await tab.getField('Search todos').fill('minutes');
    await tab.page.getByRole('link', { name: 'Search the archive' }).click();
    await tab.waitForText(/Done: .* · Club/);
    expect(await tab.page.getByRole('list', { name: 'Archived todos' }).getByRole('listitem').count()).to.equal(1);
    await tab.expectAccessible();
    await tab.getField('Search the archive').fill('');
    await tab.getField('List').selectOption('Todos');

    await tab.getButton('Restore Wanted back').click();
    await tab.waitForText('is back in your list');
    await tab.getButton('Delete Not wanted').click();
    await tab.getButton('Delete').click();
    await tab.waitForText('The archive is empty');
    await waitUntil(async () => expect(await api('GET', '/archive')).to.have.length(0));

    await tab.openFromMenu('Todos');
    await tab.getRow('Wanted back', 'Done').waitFor();
    expect(await api('GET', '/todos')).to.have.length(2);
  });
});
