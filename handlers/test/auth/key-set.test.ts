import { expect } from 'chai';
import { exportJWK, generateKeyPair } from 'jose';
import { useServers } from '../../../test/support/server.ts';
import { createRemoteKeySet } from '../../src/access/tokens/key-set.ts';

const MINUTE_MS = 60_000;

describe("an issuer's key set, as time passes", () => {
  const startServer = useServers();

  async function startKeyServer() {
    const key = { ...(await exportJWK((await generateKeyPair('ES256')).publicKey)), kid: 'old' };
    const server = await startServer(() => ({ json: { keys: [key] } }));
    let now = 0;
    const getKey = createRemoteKeySet({ issuer: server.url, jwksUri: server.url }, () => now);
    const lookUpAt = (time) => {
      now = time;
      return getKey({ alg: 'ES256', kid: 'old' }).then(
        () => 'found',
        ({ code }) => code ?? 'outage',
      );
    };
    return { server, key, lookUpAt };
  }

  it('is fetched once, and drops a removed key within ten minutes', async () => {
    const { server, key, lookUpAt } = await startKeyServer();
    await lookUpAt(0);
    key.kid = 'new';
    expect([await lookUpAt(9 * MINUTE_MS), server.requests.length]).to.eql(['found', 1]);
    expect(await lookUpAt(10 * MINUTE_MS)).to.equal('ERR_JWKS_NO_MATCHING_KEY');
  });

  it('is trusted through an outage for an hour, and after that is an error and never a denial', async () => {
    const { server, lookUpAt } = await startKeyServer();
    await lookUpAt(0);
    server.answer = () => ({ status: 503 });
    expect([await lookUpAt(59 * MINUTE_MS), await lookUpAt(61 * MINUTE_MS), await lookUpAt(61 * MINUTE_MS)]).to.eql([
      'found',
      'outage',
      'outage',
    ]);
  });
});
