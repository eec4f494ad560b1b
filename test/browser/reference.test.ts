import { expect } from 'chai';
import { checkAndCloseAfterEach, createUser, openApp } from './support/app.ts';

async function openStackPage(getUrl) {
  let url = '';
  const tab = await openApp({ prepare: (_context, outputs) => (url = getUrl(outputs)) });
  await tab.page.goto(url);
  return tab;
}

describe('the pages for developers', () => {
  checkAndCloseAfterEach();

  it('let a request be tried from the API reference', async () => {
    const { token, api } = await createUser();
    const tab = await openStackPage(({ apiUrl }) => `${apiUrl}/docs`);
    const { page } = tab;
    const origins = new Set();
    page.on('request', (request) => origins.add(new URL(request.url()).origin));
    await page.reload();
    await page.getByRole('link', { name: 'Authentication' }).click();
    await page.locator('input.bearer').fill(token);
    await page.getByRole('button', { name: 'SET', exact: true }).first().click();
    await page.locator('#link-save-todo').click();
    const body = page.locator('api-request textarea').first();
    expect(JSON.parse(await body.inputValue())).to.eql({ description: 'Buy milk', priority: 'normal' });
    await body.fill('{"description": "<img src=x>", "priority": "low"}');
    await page.getByRole('button', { name: 'TRY', exact: true }).click();
    await page
      .getByText(/"version": 1/)
      .first()
      .waitFor();
    expect(await api('GET', '/todos')).to.have.length(1);
    expect(await page.locator('img[src="x"]').count()).to.equal(0);
    expect([...origins]).to.eql([new URL(page.url()).origin]);
    // The viewer's inputs have no labels, and its secondary text has a contrast of about 4.
    await tab.expectAccessible({ except: ['label', 'color-contrast'] });
  });

  it('show new requests in the console without a reload', async () => {
    const tab = await openStackPage(({ consoleUrl }) => consoleUrl);
    await (await createUser()).api('DELETE', '/todos/seen-in-the-console');
    await tab.page.getByText('DELETE /v1/todos/seen-in-the-console').waitFor();
    await tab.expectAccessible();
  });
});
