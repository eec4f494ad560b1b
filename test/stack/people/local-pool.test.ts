import { randomUUID } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { deriveSubject } from '../../../local/src/cognito/tokens.ts';
import { PoolUsers } from '../../../local/src/cognito/users.ts';
import { openStore } from '../../../local/src/lib/store.ts';
import { createPoolCaller } from '../../support/aws.ts';
import { createTemporaryDirectory } from '../../support/recordings.ts';
import { useStack } from '../../support/stack.ts';

describe("the local user pool's API", () => {
  const stack = useStack({ background: false });
  const callPool = (operation, input = {}) => createPoolCaller(stack)(operation, input);
  const getErrorName = (call) => call.then(() => 'no error').catch(({ name }) => name);
  const createAddress = () => `${randomUUID()}@example.com`;

  it('creates a user, and captures the invitation unless it is suppressed', async () => {
    const [invited, suppressed] = [createAddress(), createAddress()];
    const input = { DesiredDeliveryMediums: ['EMAIL'], TemporaryPassword: '$&-long-enough' };
    const { User } = await callPool('adminCreateUser', { ...input, Username: invited });
    await callPool('adminCreateUser', { ...input, Username: suppressed, MessageAction: 'SUPPRESS' });
    expect(User).to.include({ Username: deriveSubject(invited), Enabled: true, UserStatus: 'FORCE_CHANGE_PASSWORD' });
    expect(User.Attributes).to.deep.include({ Name: 'email', Value: invited });
    expect(stack.observed.messages.map(({ to }) => to)).to.eql([invited]);
    expect(stack.observed.messages[0].text).to.include('$&-long-enough');
  });

  it("lists users and a group's members in pages", async () => {
    const addresses = [createAddress(), createAddress(), createAddress()];
    for (const Username of addresses) {
      await callPool('adminCreateUser', { Username, MessageAction: 'SUPPRESS' });
      await callPool('adminAddUserToGroup', { Username, GroupName: 'admin' });
    }
    await callPool('adminDisableUser', { Username: deriveSubject(addresses[0]) });
    for (const [operation, tokenName, input] of [
      ['listUsers', 'PaginationToken', {}],
      ['listUsersInGroup', 'NextToken', { GroupName: 'admin' }],
    ]) {
      const pages = [await callPool(operation, { ...input, Limit: 2 })];
      while (pages.at(-1)[tokenName])
        pages.push(await callPool(operation, { ...input, Limit: 2, [tokenName]: pages.at(-1)[tokenName] }));
      const users = pages.flatMap(({ Users }) => Users);
      const findEnabled = (address) =>
        users.filter(({ Username }) => Username === deriveSubject(address)).map(({ Enabled }) => Enabled);
      expect(pages[0].Users).to.have.length(2);
      expect(addresses.map(findEnabled)).to.eql([[false], [true], [true]]);
    }
  });

  it('refuses what Cognito refuses', async () => {
    const Username = createAddress();
    await callPool('adminCreateUser', { Username, MessageAction: 'SUPPRESS' });
    await callPool('adminSetUserPassword', { Username, Password: 'twelve-characters', Permanent: true });
    for (const [operation, input, expected] of [
      ['adminCreateUser', { Username: Username.toUpperCase() }, 'UsernameExistsException'],
      ['adminCreateUser', { Username: 'alice' }, 'InvalidParameterException'],
      ['adminCreateUser', { Username, MessageAction: 'RESEND' }, 'UnsupportedUserStateException'],
      ['adminCreateUser', { Username: createAddress(), MessageAction: 'RESEND' }, 'UserNotFoundException'],
      ['adminSetUserPassword', { Username, Password: 'short' }, 'InvalidPasswordException'],
      ['adminDisableUser', { Username: randomUUID() }, 'UserNotFoundException'],
      ['adminAddUserToGroup', { Username, GroupName: 'other' }, 'ResourceNotFoundException'],
      ['listUsers', { UserPoolId: 'us-east-1_other' }, 'ResourceNotFoundException'],
      ['listUsers', { Limit: 61 }, 'ValidationException'],
    ])
      expect(await getErrorName(callPool(operation, input)), JSON.stringify(input)).to.equal(expected);
  });

  it('denies a role that lacks the action', async () => {
    const { accessKeyId } = stack.cloud.iam.getFunctionPrincipal(stack.pool('account').spec);
    expect(await getErrorName(createPoolCaller(stack, accessKeyId)('listUsers'))).to.equal('AccessDeniedException');
  });

  it('opens the users and the invitations that 0.1.0 stored', async () => {
    const dataDirectory = createTemporaryDirectory();
    const erin = { name: 'Erin', admin: true, totpKey: 'A'.repeat(32) };
    await using store = await openStore(dataDirectory);
    await store.put(`user/${deriveSubject('erin')}`, JSON.stringify(erin));
    mkdirSync(join(dataDirectory, 'invited'));
    writeFileSync(join(dataDirectory, 'invited', deriveSubject('dora')), '');
    const users = await PoolUsers.open(store, dataDirectory);
    expect(await users.list()).to.eql([erin]);
    expect([await users.isInvited('dora'), await users.isInvited('fred')]).to.eql([true, false]);
    await users.delete('dora');
    expect(await users.isInvited('dora')).to.equal(false);
  });
});
