import { expect } from 'chai';
import { TOTP } from 'otpauth';
import { runCli } from '../support/cli.ts';
import { startCodeFlow } from '../support/sign-in.ts';
import { useStack } from '../support/stack.ts';
import { ARCHIVING_CONFIG } from './events/config.ts';

describe('a closed user pool that requires a second factor', () => {
  const stack = useStack({ config: ARCHIVING_CONFIG });
  const inviteUser = (name) => runCli('token', name, '--data', stack.data);
  const generateTotp = (key) => new TOTP({ secret: key }).generate();
  const parseTotpSecret = ({ text }) => /<code>(\w{32})</.exec(text)?.[1];

  async function enrolUser(login) {
    await inviteUser(login);
    const flow = await startCodeFlow(stack.outputs);
    const key = parseTotpSecret(await flow.submit({ login }));
    return { ...flow, key, tokens: await flow.finish(await flow.submit({ login, key, code: generateTotp(key) })) };
  }

  it('rejects a name until it is invited', async () => {
    const { submit } = await startCodeFlow(stack.outputs);
    const errorResponse = await submit({ login: '<b>Dora' });
    expect(errorResponse.status).to.equal(400);
    expect(errorResponse.text).to.include('&#60;b&#62;Dora has not been invited').and.include('todo-stack token');
    await inviteUser('<b>dora');
    expect((await submit({ login: '<b>Dora' })).text).to.include('Enter your code');
  });

  it('has each user set up an authenticator once, and then takes only its codes', async () => {
    const { key } = await enrolUser('erin');
    const { submit, finish } = await startCodeFlow(stack.outputs);
    const challenge = await submit({ login: 'erin' });
    expect([challenge.status, parseTotpSecret(challenge)]).to.eql([200, undefined]);
    const other = 'A'.repeat(32);
    expect((await submit({ login: 'erin', key: other, code: generateTotp(other) })).text).to.include('not right');
    expect(await finish(await submit({ login: 'erin', code: generateTotp(key) }))).to.have.property('access_token');
  });

  it('lets a user set up an authenticator again after a reset, also one who stopped halfway', async () => {
    const admin = await stack.user({ admin: true });
    const [enrolled, interrupted] = ['enrolled@example.com', 'interrupted@example.com'];
    const { key: lostKey } = await enrolUser(enrolled);
    await admin.ok('POST', '/users', { email: interrupted });
    await (await startCodeFlow(stack.outputs)).submit({ login: interrupted });
    const users = await admin.all('/users');
    for (const login of [enrolled, interrupted]) {
      await admin.ok('POST', `/users/${users.find(({ email }) => email === login).id}/reset`);
      const { submit, finish } = await startCodeFlow(stack.outputs);
      const key = parseTotpSecret(await submit({ login }));
      expect(key).to.be.a('string').and.not.equal(lostKey);
      expect(await finish(await submit({ login, key, code: generateTotp(key) }))).to.have.property('access_token');
    }
  });

  it('renews a sign-in for signInDays, and no longer', async () => {
    const { tokens, exchange } = await enrolUser('fred');
    const { now } = Date;
    async function renewAfter(days) {
      Date.now = () => now() + days * 86_400_000;
      try {
        return await exchange({ grant_type: 'refresh_token', refresh_token: tokens.refresh_token });
      } finally {
        Date.now = now;
      }
    }
    expect(await renewAfter(89)).to.have.property('access_token');
    expect(await renewAfter(91)).to.include({ error: 'invalid_grant' });
  });
});
