import { readdirSync, readFileSync } from 'node:fs';
import { routes } from '@todo-stack/shared-types';
import { expect } from 'chai';
import * as fc from 'fast-check';
import { getNextLink } from '../support/http.ts';
import { scaleCount } from '../support/scale.ts';
import { useStack } from '../support/stack.ts';

const FIXTURES = 'handlers/test/imports/fixtures';
const EDGE_CASE_STRINGS = [
  '',
  ' ',
  '\0',
  '\ud800',
  '__proto__',
  'constructor',
  '#pk',
  ':pk',
  '1e999',
  '0000-01-01T00:00:00+23:59',
  '9999-12-31T23:59:59-23:59',
  'high',
  'webhook',
  'a',
];

const text = fc.oneof(fc.constantFrom(...EDGE_CASE_STRINGS), fc.string({ unit: 'binary' }));
const headerText = fc.string({
  unit: fc
    .integer({ min: 0x20, max: 0xff })
    .filter((code) => code !== 0x7f)
    .map(String.fromCharCode),
});
const value = fc.oneof(text, fc.jsonValue({ maxDepth: 2 }));

/** Generates copies of `original` with a few bytes replaced, inserted or deleted. */
function createMutationArbitrary(original: Buffer) {
  const mutation = fc.tuple(fc.nat(original.length), fc.nat(6), fc.uint8Array({ maxLength: 3 }));
  return fc
    .array(mutation, { minLength: 1, maxLength: 4 })
    .map((mutations) =>
      mutations.reduce(
        (bytes, [offset, length, inserted]) =>
          Buffer.concat([bytes.subarray(0, offset), inserted, bytes.subarray(offset + length)]),
        original,
      ),
    );
}

/** The client also validates each response against the OpenAPI document. */
function assertNoServerError(seed, numRuns, input, request) {
  const property = fc.asyncProperty(input, async (generated) => {
    const response = await request(generated);
    expect(response.status, response.text).to.be.below(500);
  });
  return fc.assert(property, { seed, numRuns: scaleCount(numRuns), endOnFailure: true });
}

describe('malformed input never gives a 500, in', () => {
  const stack = useStack({ background: false });
  const fixture = {};
  beforeEach(async () => {
    fixture.user = await stack.user({ admin: true });
    for (const id of ['a', 'b']) await fixture.user.save(id);
  });
  const buildPath = (route, id = 'a') => route.path.replace(/\{\w+\}/g, id);

  it('bodies', async () => {
    const valid = {
      description: 'x',
      priority: 'low',
      name: 'x',
      scopes: ['todos:read'],
      channel: 'sms',
      address: '+15555550100',
      code: '1',
    };
    const requests = Object.values(routes).flatMap((route) => {
      if (!route.body) return [];
      const fields = fc.dictionary(fc.constantFrom(...Object.keys(route.body.entries), '__proto__'), value, {
        maxKeys: 2,
      });
      const body = fc.oneof(
        { weight: 4, arbitrary: fields.map((changed) => JSON.stringify({ ...valid, ...changed })) },
        { weight: 1, arbitrary: createMutationArbitrary(Buffer.from(JSON.stringify(valid))) },
      );
      return fc.tuple(fc.constant(route), body);
    });
    await assertNoServerError(1, 300, fc.oneof(...requests), ([route, body]) =>
      fixture.user.call(route.method, buildPath(route), body),
    );
    expect((await fixture.user.post('/todos', `{"x":${'['.repeat(100_000)}${']'.repeat(100_000)}}`)).status).to.equal(
      422,
    );
    await stack.settled();
    expect(stack.observed.warnings).to.eql([]);
  });

  it('paths, queries and cursors', async () => {
    const cursor = new URL(getNextLink(await fixture.user.get('/todos?limit=1'))).searchParams.get('cursor');
    const readable = Object.values(routes).filter((route) => route.method === 'GET' && route.scope !== 'feeds:read');
    const requests = readable.map((route) => {
      const names = fc.constantFrom('other', ...Object.keys(route.query?.entries ?? {}));
      const query = fc.array(
        fc.tuple(names, fc.oneof(text, createMutationArbitrary(Buffer.from(cursor)).map(String))),
        {
          maxLength: 3,
        },
      );
      const id = text.map((part) => encodeURIComponent(`x${part.toWellFormed().replaceAll('/', '')}`));
      return fc.tuple(id, query).map(([part, pairs]) => `${buildPath(route, part)}?${new URLSearchParams(pairs)}`);
    });
    await assertNoServerError(2, 200, fc.oneof(...requests), (path) => fixture.user.get(path));
  });

  it('headers', async () => {
    const tags = fc.constantFrom('*', '"1-zzzzzzzzzz"', '"999999999999999-0", W/"1--1"', '"1-a",'.repeat(50), '""');
    const names = fc.constantFrom('if-match', 'if-none-match', 'accept-encoding', 'content-type', 'origin', 'cookie');
    const request = fc.tuple(
      fc.constantFrom('POST /todos', 'PATCH /todos/a', 'DELETE /todos/b', 'GET /todos'),
      fc.dictionary(names, fc.oneof(tags, headerText)),
    );
    await assertNoServerError(3, 200, request, ([route, headers]) =>
      fixture.user.call(
        ...route.split(' '),
        route.startsWith('P') ? { id: 'a', description: 'x', priority: 'low' } : undefined,
        headers,
      ),
    );
  });

  it('keys and tokens', async () => {
    const { key } = await fixture.user.ok('POST', '/keys', { name: 'k', scopes: ['feeds:read'] });
    const credential = fc.oneof(
      createMutationArbitrary(Buffer.from(key)),
      createMutationArbitrary(Buffer.from(await stack.token('a'))),
    );
    await assertNoServerError(4, 200, fc.tuple(fc.nat(2), credential), ([form, bytes]) => {
      if (form === 0) return stack.as().get(`/feeds/todos.json?${new URLSearchParams({ key: String(bytes) })}`);
      const authorization =
        form === 1
          ? `Basic ${btoa(`:${bytes.toString('latin1')}`)}`
          : `Bearer ${String(bytes).replace(/[^ -~]/g, '%')}`;
      return stack.as({ authorization }).get('/todos');
    });
  });

  it('import files', async () => {
    const files = readdirSync(FIXTURES).map((name) => createMutationArbitrary(readFileSync(`${FIXTURES}/${name}`)));
    const query = fc.constantFrom(
      'dryRun=true',
      'dryRun=true&dateOrder=dmy',
      'dryRun=true&format=csv',
      'dryRun=true&format=json',
    );
    await assertNoServerError(5, 200, fc.tuple(query, fc.oneof(...files, fc.uint8Array())), ([flags, file]) =>
      fixture.user.post(`/imports?${flags}`, file),
    );
  });
});
