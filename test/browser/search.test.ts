import { expect } from 'chai';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, openSignedInApp } from './support/app.ts';

describe('search', () => {
  checkAndCloseAfterEach();

  it('offers the likely term and the done todos where it finds nothing, and finds a series by its completion', async () => {
    const { tab } = await openSignedInApp([
      { description: 'Tax', dueDate: '2020-01-01' },
      { description: 'Jam', done: true },
      { description: 'Bins', dueDate: '2099-01-01', repeat: { rule: 'FREQ=WEEKLY' } },
    ]);
    const search = tab.getField('Search todos');
    const expectTitles = (titles) => waitUntil(async () => expect(await tab.getTitles()).to.have.members(titles));
    await tab.completeTodo('Bins');
    await search.fill('today | overdue');
    await tab.expectAccessible();
    await tab.getButton('Search for due:today | due:overdue').click();
    await expectTitles(['Tax']);
    await search.fill('jam');
    await tab.getButton('Show 1 done todo').click();
    await expectTitles(['Jam']);
    await search.fill('completed:last 7 days and by:me and #todos');
    await expectTitles(['Jam', 'Bins']);
  });
});
