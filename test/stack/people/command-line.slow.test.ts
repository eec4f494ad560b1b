import { expect } from 'chai';
import { runCli } from '../../support/cli.ts';
import { createPoolUser } from '../../support/people.ts';
import { useStack } from '../../support/stack.ts';

describe('todo-stack users', () => {
  const stack = useStack({ background: false });
  const runUsers = (...args) => runCli('users', ...args, '--data', stack.data);

  it('invites, changes, lists and deletes a person', async () => {
    const [added] = JSON.parse((await runUsers('add', 'cli@example.com', '--admin', '--json')).stdout);
    expect(added).to.include({ email: 'cli@example.com', status: 'invited', admin: true });
    expect((await runUsers('reset', added.id)).code).to.equal(0);
    expect(stack.observed.messages.filter(({ to }) => to === added.email)).to.have.length(2);
    expect((await runUsers('disable', 'CLI@example.com')).stdout).to.match(/ disabled +admin +cli@example\.com/);
    expect((await runUsers('transfer-lists', added.email)).stdout).to.equal('Lists with a new owner: 0\n');
    expect((await runUsers('delete', added.email, '--yes')).code).to.equal(0);

    const user = await createPoolUser(stack);
    await user.ok('PATCH', '/me', { name: 'Sam\x1b[2J' });
    expect((await runUsers()).stdout)
      .to.include(`${user.email}  Sam [2J`)
      .and.not.include(added.id);
  });

  it('says what is wrong with a request', async () => {
    for (const [args, expected] of [
      [['delete', 'cli@example.com'], 'Add --yes'],
      [['remove', 'cli@example.com'], 'Use one of: list, add'],
      [['disable', 'nobody@example.com'], 'No user has the address'],
      [['--token', await stack.token('bob')], 'needs the scope admin'],
    ]) {
      const { code, stderr } = await runUsers(...args);
      expect([code, stderr.includes(expected)], stderr).to.eql([1, true]);
    }
  });
});
