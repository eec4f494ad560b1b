import { expect } from 'chai';
import { runCli, startDev, toConfigFlags } from '../../support/cli.ts';
import { createCaller, toBearerHeaders } from '../../support/http.ts';
import { createTemporaryDirectory } from '../../support/recordings.ts';
import { scaleCount } from '../../support/scale.ts';
import { hangForever, useServers } from '../../support/server.ts';
import { HIGH_LIMITS } from '../../support/stack.ts';
import { runConcurrently, waitUntil } from '../../support/wait.ts';

describe('kill -9 of the whole runtime with work in flight', () => {
  const startServer = useServers();
  let dev = { stop: () => {} };
  after(() => dev.stop());

  it('loses no acknowledged write, event, delivery, reminder, key or token', async function () {
    this.timeout(180_000);
    const dataDirectory = createTemporaryDirectory();
    const args = ['--no-client', ...toConfigFlags(HIGH_LIMITS)];
    const token = (await runCli('token', 'alice', '--data', dataDirectory)).stdout.trim();
    const receiver = await startServer(hangForever);
    dev = await startDev(dataDirectory, args);
    let user = createCaller(dev.outputs.apiUrl, toBearerHeaders(token));
    const { key } = await user.ok('POST', '/keys', { name: 'k', scopes: ['todos:read'] });
    await user.ok('POST', '/subscriptions', { channel: 'webhook', address: receiver.url });
    await user.save('first');
    await waitUntil(() => expect(receiver.requests).not.to.eql([]));

    const acknowledged = ['first', 'reminder'];
    await runConcurrently(1000, async (index) => {
      if (index === scaleCount(60, 20)) {
        await user.save('reminder', { remindAt: new Date(Date.now() + 3000).toISOString() });
        dev.child.kill('SIGKILL');
      }
      await user.save(`t${index}`);
      acknowledged.push(`t${index}`);
    }).catch(() => dev.ended);

    receiver.answer = () => ({ status: 204 });
    dev = await startDev(dataDirectory, args);
    user = createCaller(dev.outputs.apiUrl, toBearerHeaders(token));
    const todos = (await createCaller(dev.outputs.apiUrl, toBearerHeaders(key)).all('/todos')).map(({ id }) => id);
    expect(todos).to.include.members(acknowledged);
    await waitUntil(async () => {
      const events = await user.all('/history');
      const expected = [...todos.map((id) => `todo.created ${id}`), 'todo.reminder reminder'];
      expect(events.map(({ type, subject }) => `${type} ${subject}`)).to.have.members(expected);
      const delivered = receiver.requests
        .filter(({ status }) => status === 204)
        .map(({ headers }) => headers['webhook-id']);
      expect([...new Set(delivered)]).to.have.members(events.map(({ id }) => id));
    }, 90_000);
  });
});
