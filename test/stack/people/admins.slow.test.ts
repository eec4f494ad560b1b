import { expect } from 'chai';
import { toBearerHeaders } from '../../support/http.ts';
import { startCodeFlow } from '../../support/sign-in.ts';
import { useStack } from '../../support/stack.ts';

describe('the setting admins', () => {
  const addresses = ['root@example.com', 'member@example.com', 'unconfirmed@example.com'];
  let deployedAddresses = [addresses[0]];
  const stack = useStack({
    config: { admins: addresses, signUp: 'closed' },
    // Leaving an address's resource out is what a change of the setting does, and spares a run of the program.
    edit(recording) {
      recording.resources = recording.resources.filter(
        ({ kind, inputs }) =>
          kind !== 'lambda/invocation' || deployedAddresses.includes(JSON.parse(inputs.input).inviteAdmin),
      );
    },
  });
  const getRecipients = () => stack.observed.messages.map(({ to }) => to);

  it('invites each new address once, promotes an existing user, and deletes nobody', async () => {
    expect(getRecipients()).to.eql([addresses[0]]);
    expect((await stack.cloud.engine.call('Scan', { TableName: stack.outputs.tableName })).Items).to.eql([]);
    const { submit, finish } = await startCodeFlow(stack.outputs);
    const root = stack.as(toBearerHeaders((await finish(await submit({ login: addresses[0] }))).access_token));
    await stack.cloud.poolUsers.recordSignIn({ name: addresses[1], admin: false });
    await stack.cloud.poolUsers.save(addresses[2], { hasTemporaryPassword: true });
    const listAdmins = async () => (await root.all('/users')).filter(({ admin }) => admin).map(({ email }) => email);
    expect(await listAdmins()).to.eql([addresses[0]]);

    for (deployedAddresses of [addresses, addresses.slice(2)]) {
      await stack.reload();
      expect(await listAdmins()).to.have.members(addresses);
      expect(getRecipients()).to.eql([addresses[0], addresses[2]]);
    }
    expect(stack.observed.warnings).to.eql([]);
  });
});
