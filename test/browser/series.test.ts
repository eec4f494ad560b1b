import { expect } from 'chai';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, openSignedInApp } from './support/app.ts';

/** A Saturday. */
const FIXED_CLOCK = { prepare: (context) => context.clock.setFixedTime('2099-01-10T11:00:00Z') };
const buildSeries = (id, rule, dueDate) => ({ id, description: id, dueDate, repeat: { rule } });
const waitForStoredTodo = (api, id, subset) =>
  waitUntil(async () => expect(await api('GET', `/todos/${id}`)).to.containSubset(subset));

describe('a series', () => {
  checkAndCloseAfterEach();

  it('says what a late completion passed over, and one tap keeps it', async () => {
    const getDate = (dayOffset) => new Date(Date.now() + dayOffset * 86_400_000).toISOString().slice(0, 10);
    const { tab, api } = await openSignedInApp([buildSeries('Rent', 'FREQ=WEEKLY', getDate(-8))]);
    await tab.completeTodo('Rent');
    await tab.waitForText('Passed over: Yesterday');
    await waitForStoredTodo(api, 'Rent', { dueDate: getDate(6) });
    await tab.getButton('Keep it').click();
    await waitForStoredTodo(api, 'Rent', { dueDate: getDate(-1), done: false });
  });

  it('moves whole before its first completion, and asks the same question in the list and the editor', async () => {
    const { tab, page, api } = await openSignedInApp(
      [
        buildSeries('Mortgage', 'FREQ=MONTHLY', '2099-01-10'),
        buildSeries('Pills', 'FREQ=DAILY', '2099-01-10T20:00:00'),
      ],
      FIXED_CLOCK,
    );
    await tab.openEditor('Mortgage');
    await tab.setChipValue('Date', '1 feb');
    await tab.closeEditor();
    await waitForStoredTodo(api, 'Mortgage', { dueDate: '2099-02-01', repeat: { start: '2099-02-01' } });

    await tab.getTitleButton('Pills').press('d');
    await tab.getField('Date in words').pressSequentially('today 9pm\n');
    await tab.getButton('Only this one').click();
    await waitForStoredTodo(api, 'Pills', { dueDate: '2099-01-10T21:00:00', repeat: { start: '2099-01-10T20:00:00' } });
    await page.locator('ion-alert').waitFor({ state: 'detached' });
    await tab.openEditor('Pills');
    await tab.setChipValue('Date', 'today 10pm');
    await tab.getButton('All from now on').click();
    await waitForStoredTodo(api, 'Pills', { dueDate: '2099-01-10T22:00:00', repeat: { start: '2099-01-10T22:00:00' } });
  });

  it('saves a new start or rule as it is shown, and tells a later occurrence from the current one', async () => {
    const { tab, page, api } = await openSignedInApp(
      [
        buildSeries('Bins', 'FREQ=WEEKLY;INTERVAL=2;BYDAY=TU', '2099-01-13'),
        buildSeries('Gym', 'FREQ=WEEKLY;BYDAY=WE', '2099-01-14'),
      ],
      FIXED_CLOCK,
    );
    await tab.openEditor('Bins');
    await tab.setChipValue('Date', 'every other tue starting jan 20');
    await tab.closeEditor();
    await waitForStoredTodo(api, 'Bins', { dueDate: '2099-01-20', repeat: { start: '2099-01-20' } });
    await tab.openEditor('Gym');
    await tab.setChipValue('Repeat', 'every monday');
    await tab.closeEditor();
    await waitForStoredTodo(api, 'Gym', { dueDate: '2099-01-12' });

    await tab.openFromMenu('Upcoming');
    await tab.getTitleButton('Gym').press('t');
    await tab.getButton('Only this one').click();
    await tab.waitForText('Later dates stay');
    await tab.waitUntilSaved();
    const laterRow = page.getByRole('button', { name: 'Later occurrence of Gym' }).first();
    await laterRow.click();
    await tab.waitForText('Later occurrence: Jan 19');
    expect(await tab.editor.getByLabel('Done').isDisabled()).to.equal(true);
    await tab.getButton('Open the current one').click();
    await tab.editor.getByLabel('Done').click();
    await tab.waitForText('Completed “Gym”. Next: Jan 19');
    expect(await tab.editor.getByLabel('Done').isChecked()).to.equal(false);
    await tab.closeEditor();
    await waitForStoredTodo(api, 'Gym', { dueDate: '2099-01-19' });
  });
});
