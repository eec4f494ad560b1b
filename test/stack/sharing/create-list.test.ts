import { expect } from 'chai';
import { blockCallsUntilCount, createThrottlingError, matchWrite } from '../../support/faults.ts';
import { createTestUser } from '../../support/lists.ts';
import { useStack } from '../../support/stack.ts';
import { readPartition, removeItem } from '../../support/tables.ts';

describe('POST /lists with an Idempotency-Key', () => {
  const stack = useStack({ background: false });
  const postList = (user, key) => user.post('/lists', { name: 'Trip', color: 'teal' }, { 'idempotency-key': key });

  it('gives the same list for the same key and user, also concurrently', async () => {
    const [user, otherUser] = [await createTestUser(stack), await createTestUser(stack)];
    blockCallsUntilCount(stack, 2, matchWrite('LIST'));
    const responses = [...(await Promise.all([postList(user, 'a'), postList(user, 'a')])), await postList(user, 'a')];
    const [list, ...otherLists] = await user.all('/lists');
    expect([list.color, otherLists]).to.eql(['teal', []]);
    expect(responses.map(({ status, body }) => [status, body])).to.eql(Array(3).fill([201, list]));
    expect((await readPartition(stack, `USER#${user.id}`)).filter(({ type }) => type.S === 'pointer')).to.have.length(
      1,
    );
    for (const { body } of [await postList(user, 'b'), await postList(otherUser, 'a')])
      expect(body.id).not.to.equal(list.id);
    expect((await postList(user, 'a'.repeat(256))).status).to.equal(422);
  });

  it('creates the list on the retry of a failed request, but not again after its purge', async () => {
    const user = await createTestUser(stack);
    stack.hooks.call = (call, proceed) =>
      matchWrite('LIST')(call) ? Promise.reject(createThrottlingError()) : proceed(call);
    expect((await postList(user, 'a')).status).to.equal(503);
    stack.hooks.call = undefined;
    const { body: list } = await postList(user, 'a');
    expect(await user.all('/lists')).to.eql([list]);
    await removeItem(stack, { pk: { S: `LIST#${list.id}` }, sk: { S: 'LIST' } });
    expect((await postList(user, 'a')).status).to.equal(404);
  });

  it('is allowed by CORS', async () => {
    const { headers } = await stack.as().call('OPTIONS', '/lists', undefined, {
      origin: 'http://localhost:8100',
      'access-control-request-method': 'POST',
      'access-control-request-headers': 'idempotency-key',
    });
    expect(headers['access-control-allow-headers']).to.include('idempotency-key');
  });
});
