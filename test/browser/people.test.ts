import { expect } from 'chai';
import { createSharedList } from '../support/lists.ts';
import { createPoolUser } from '../support/people.ts';
import { waitUntil } from '../support/wait.ts';
import { checkAndCloseAfterEach, getCapturedMessages, getSharedStack, openApp, openAppAsUser } from './support/app.ts';

describe('the People page', () => {
  checkAndCloseAfterEach();
  const openAs = ({ email, credentials }) =>
    openAppAsUser({ name: email, token: credentials.authorization.replace('Bearer ', '') });

  it('invites a person, and disables, hands over and deletes another, by keyboard', async () => {
    const stack = getSharedStack();
    const [admin, owner] = [await createPoolUser(stack, { admin: true }), await createPoolUser(stack)];
    const list = await createSharedList(owner);
    const member = await list.addMember(await createPoolUser(stack));
    await owner.ok('PATCH', '/me', { name: '<b>Sam</b>' });
    const tab = await openAs(admin);
    const { keyboard } = tab.page;
    await tab.openFromMenu('People');
    await tab.getField('E-mail address').fill('invited@example.com');
    await keyboard.press('Enter');
    await tab.page.getByRole('listitem').filter({ hasText: 'invited@example.com' }).waitFor();
    expect(getCapturedMessages().find(({ to }) => to === 'invited@example.com').text).to.include(
      stack.outputs.clientUrl,
    );

    const row = tab.page.getByRole('listitem').filter({ hasText: owner.email });
    async function confirmAction(name) {
      await row.getByRole('button', { name }).press('Enter');
      const dialog = tab.page.getByRole('alertdialog');
      await dialog.getByRole('button', { name }).press('Enter');
      await dialog.waitFor({ state: 'detached' });
    }
    await row.getByText('<b>Sam</b>').waitFor();
    await tab.getButton(`Manage ${owner.email}`).press('Enter');
    await tab.getButton('Show token').press('Enter');
    expect(await tab.page.getByRole('textbox', { name: 'Paste into the terminal' }).inputValue()).to.include(
      stack.outputs.apiUrl,
    );
    await tab.expectAccessible();
    await confirmAction('Disable');
    await confirmAction('Hand over lists');
    await tab.waitForText('1 list handed over.');
    expect(await list.roles(member)).to.eql({ [member.id]: 'owner' });
    await confirmAction('Delete');
    await row.waitFor({ state: 'detached' });
  });

  it('appears in the menu when a person is promoted', async () => {
    const stack = getSharedStack();
    const user = await createPoolUser(stack);
    const tab = await openAs(user);
    await tab.page.goto(`${stack.outputs.clientUrl}/people`);
    await tab.waitForText('Only an administrator can manage people.');
    const link = tab.page.getByRole('link', { name: 'People' });
    expect(await link.count()).to.equal(0);
    await (await stack.user({ admin: true })).ok('PATCH', `/users/${user.id}`, { admin: true });
    await link.waitFor();
  });

  it('has a counterpart in Settings, which signs out every device', async () => {
    const user = await createPoolUser(getSharedStack());
    const tab = await openApp();
    await tab.signIn(user.email);
    // A request that is in flight during the sign-out is refused, and so is the renewal of its token.
    tab.expectFailedRequest('40[01]');
    await tab.openFromMenu('Settings');
    await tab.getButton('Sign out everywhere').click();
    await tab.page.getByRole('alertdialog').getByRole('button', { name: 'Sign out everywhere' }).click();
    await tab.waitForText('You are signed out on all devices.');
    await waitUntil(async () => expect((await user.get('/todos')).body).to.include({ reason: 'signed_out' }));
  });
});
