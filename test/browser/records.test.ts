import { expect } from 'chai';
import { submitCommands } from '../support/commands.ts';
import { createSharedList } from '../support/lists.ts';
import { buildAddCategory, buildAddFilter, fetchRecords } from '../support/records.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, createUser, openAppAsUser, openSignedInApp } from './support/app.ts';

const getMenuLink = ({ page }, name) => page.locator('app-sidebar').getByRole('link', { name });

async function submitNamePrompt(tab, button, name) {
  await tab.getButton(button).click();
  await tab.getField('Name').and(tab.page.locator(':focus')).fill(name);
  await tab.page.keyboard.press('Enter');
  await tab.page.locator('ion-alert').waitFor({ state: 'detached' });
}

describe('records in the app', () => {
  checkAndCloseAfterEach();

  it('follow who joins a list, who leaves it and who owns it', async () => {
    const [alice, carol] = [await createUser(), await createUser()];
    await carol.api('PATCH', '/me', { name: 'Carol' });
    const list = await createSharedList(alice.caller, 'Trip');
    const tab = await openAppAsUser(alice);
    await tab.openFromMenu('Today');
    await list.addMember(carol.caller);
    await waitUntil(async () => {
      await tab.quickAdd.fill('');
      await tab.quickAdd.fill('Book hotel #Trip +carol today');
      await tab.page.getByText('Assigned to: Carol').waitFor({ timeout: 1000 });
    });
    await tab.quickAdd.press('Enter');
    await waitUntil(async () =>
      expect(await alice.api('GET', list.toListPath('/todos'))).to.containSubset([
        { description: 'Book hotel', assignee: carol.id },
      ]),
    );
    expect(await tab.getTitles()).to.eql([]);
    await list.remove(carol);
    await tab.getRow('Book hotel').waitFor();

    await tab.page.goto(new URL(list.path, tab.page.url()).href);
    await tab.getField('Colour').selectOption('teal');
    await getMenuLink(tab, 'Trip').locator('[style*="teal"]').waitFor();
    await list.addMember(carol.caller);
    await tab.getField('Role of Carol').waitFor();
    await list.setRole(carol, 'owner');
    await tab.page.getByRole('listitem').filter({ hasText: 'Carol' }).locator('.badge', { hasText: 'Owner' }).waitFor();
  });

  it('keep the searches of two devices, and rename a category with its searches, offline and with undo', async () => {
    const user = await createUser();
    await submitCommands(user.caller, buildAddCategory('Garden'));
    const tab = await openAppAsUser(user);
    await tab.quickAdd.fill('Dig #gar');
    await tab.page.getByRole('option', { name: 'Garden' }).waitFor();
    await tab.quickAdd.fill('');
    await tab.setOffline(true);
    await submitCommands(user.caller, buildAddFilter('Urgent'));
    await tab.getField('Search todos').fill('#garden p1');
    await submitNamePrompt(tab, 'Save search', 'Outside');
    await tab.getField('Search todos').fill('p2');
    await submitNamePrompt(tab, 'Save search', 'OUTSIDE');
    await tab.waitForText('Another one is called “Outside”');

    await tab.openFromMenu('Garden');
    await submitNamePrompt(tab, 'Rename the category', 'Lawn');
    await tab.waitForText('Renamed the category “Garden” to Lawn');
    await tab.getButton('Undo').last().click();
    await tab.openFromMenu('Garden');
    await submitNamePrompt(tab, 'Rename the category', 'Back yard');
    await tab.setOffline(false);
    await getMenuLink(tab, 'Urgent').waitFor();
    await tab.waitUntilSaved();
    expect((await fetchRecords(user.caller, 'category,filter')).map(({ name, q }) => [name, q])).to.have.deep.members([
      ['Back yard', undefined],
      ['Outside', '#"Back yard" p1'],
      ['Urgent', 'p1'],
    ]);
  });

  it('follow the profile, save only what was changed, and keep a chosen UTC', async () => {
    const user = await createUser();
    await user.api('PATCH', '/me', { timeZone: 'UTC', dateOrder: 'mdy' });
    const tab = await openAppAsUser(user, { timezoneId: 'America/New_York' });
    await tab.waitForText('your todos are on UTC time');
    await tab.openFromMenu('Settings');
    await tab.getField('Name').first().fill('Ann');
    await user.api('PATCH', '/me', { timeZone: 'Asia/Tokyo', dateOrder: 'dmy', weekStart: 'sunday' });
    await waitUntil(async () => expect(await tab.getField('Dates in quick add').inputValue()).to.equal('dmy'));
    await tab.waitForText('your todos are on Tokyo time');
    const request = tab.page.waitForRequest((candidate) => candidate.method() === 'PATCH');
    await tab.getButton('Save profile').click();
    expect((await request).postDataJSON()).to.eql({ name: 'Ann' });
    await tab.openFromMenu('Upcoming');
    expect(await tab.page.locator('app-day-grid small').first().textContent()).to.equal('Sun');
  });

  it('create one list when the response to Create list is lost', async () => {
    const { tab, page, api } = await openSignedInApp();
    tab.expectFailedRequest('ERR_FAILED');
    await page.route('**/v1/lists', (route) => route.fetch().then(() => route.abort()), { times: 1 });
    await tab.openFromMenu('New list');
    await tab.getField('List name').fill('Trip');
    await tab.getButton('Create list').click();
    await page.locator('app-failure').getByRole('alert').waitFor();
    await tab.getField('List name').fill('Rome');
    await tab.getButton('Create list').click();
    await page.getByRole('heading', { level: 1, name: 'Rome' }).waitFor();
    expect((await api('GET', '/lists')).map(({ name }) => name)).to.eql(['Rome']);
  });
});
