import { expect } from 'chai';
import { COGNITO, ENTRA, startIssuer } from '../support/issuer.ts';
import { useServers } from '../support/server.ts';
import { checkAndCloseAfterEach, openApp, startCustomStack } from './support/app.ts';

describe('the app, under its security policy and with a provider that answers as', () => {
  checkAndCloseAfterEach();
  const startServer = useServers();

  for (const [name, vendor] of Object.entries({ 'Entra ID': ENTRA, 'a Cognito pool': COGNITO })) {
    it(`${name} does, signs in, saves a todo and signs out`, async () => {
      const { url, endpoints } = await startIssuer(startServer, vendor);
      const provider = {
        name: 'vendor',
        issuer: url,
        ...vendor.settings,
        signInOrigin: vendor.hasSeparateOrigin && endpoints.url,
      };
      const tab = await openApp({ stack: await startCustomStack({ auth: 'external', providers: [provider] }) });

      await tab.getButton('Sign in').click();
      await tab.addTodo('Water the plants');
      await tab.getRow('Water the plants').waitFor();
      await tab.waitUntilSaved();

      const logout = tab.page.waitForResponse(/\/logout\?/);
      await tab.getButton('Sign out').click();
      expect((await logout).status()).to.equal(302);
      await tab.getButton('Sign in').waitFor();
    });
  }
});
