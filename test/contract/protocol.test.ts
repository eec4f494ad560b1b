import { Validator } from '@seriousme/openapi-schema-validator';
import { formatRouteKey, routes } from '@todo-stack/shared-types';
import { expect } from 'chai';
import manifest from '../../package.json' with { type: 'json' };
import { sendHttpRequest } from '../support/http.ts';
import { useTarget } from './target.ts';

const TODO = JSON.stringify({ id: 'a', description: 'é', priority: 'low' });

describe('the protocol', () => {
  const api = useTarget();

  it('reads a body as JSON whatever its type says, with or without a byte-order mark', async () => {
    for (const type of ['application/x-www-form-urlencoded', 'text/plain', 'application/merge-patch+json']) {
      for (const body of [TODO, `\ufeff${TODO}`]) {
        expect((await api.alice.post('/todos', body, { 'content-type': type })).status, type).to.equal(204);
      }
    }
    expect(await api.alice.ok('GET', '/todos/a')).to.include({ description: 'é' });
  });

  it('answers a malformed body with a problem document that names the request', async () => {
    for (const body of ['', '{', '[]', 'null', Buffer.from([0x7b, 0xff, 0x7d])]) {
      const { headers, body: problem } = await api.alice.post('/todos', body);
      expect(headers['content-type']).to.equal('application/problem+json');
      expect(problem).to.include({ status: 400, code: 'malformed_body', requestId: headers['apigw-requestid'] });
    }
  });

  it('takes a body of 256 KiB and no more', async () => {
    const padBody = (byteCount) => TODO + ' '.repeat(byteCount - Buffer.byteLength(TODO));
    expect((await api.alice.post('/todos', padBody(256 * 1024))).status).to.equal(204);
    expect((await api.alice.post('/todos', padBody(256 * 1024 + 1))).body).to.include({
      status: 413,
      code: 'too_large',
    });
  });

  it('refuses no credential with 401, and an invalid one with 403', async () => {
    expect(await api.nobody.get('/todos')).to.deep.include({ status: 401, body: { message: 'Unauthorized' } });
    for (const authorization of ['Bearer nonsense', 'Bearer a.b.c', 'Basic !', 'Bearer tdk_0', 'Digest x']) {
      expect(await api.nobody.get('/todos', { authorization })).to.deep.include({
        status: 403,
        body: { message: 'Forbidden' },
      });
    }
  });

  it('has no route that the contract does not have', async () => {
    for (const [method, path] of [
      ['PUT', '/todos/a'],
      ['GET', '/todos/'],
      ['GET', '/Todos'],
      ['GET', '/todos/a%2Fb'],
    ]) {
      const { status, body } = await sendHttpRequest(api.url + path, { method, headers: api.alice.credentials });
      expect({ status, body }, path).to.eql({ status: 404, body: { message: 'Not Found' } });
    }
  });

  it('keeps a profile', async () => {
    const profile = await api.alice.ok('PATCH', '/me', { name: 'Älice', timeZone: 'Asia/Tokyo', plan: 'unlimited' });
    expect(profile).to.include({ name: 'Älice', timeZone: 'Asia/Tokyo' }).and.not.include({ plan: 'unlimited' });
    expect((await api.bob.ok('GET', '/me')).id).not.to.equal(profile.id);
    expect((await api.alice.patch('/me', { timeZone: 'Mars/Olympus' })).body.fieldErrors).to.have.keys('timeZone');
    expect(await api.alice.ok('PATCH', '/me', { name: null, timeZone: null }))
      .to.include({ timeZone: 'UTC' })
      .and.not.have.property('name');
  });

  it('serves health, the reference and the schemas to anyone', async () => {
    expect(await api.nobody.ok('GET', '/health')).to.eql({ status: 'ok', version: manifest.version });
    expect((await api.nobody.get('/docs')).text).to.include('/todos/{id}');
    expect(await api.nobody.ok('GET', '/schemas/todo-event-v1')).to.include({
      $id: `${api.url}/schemas/todo-event-v1`,
    });
    expect((await api.nobody.get('/schemas/other')).status).to.equal(404);
  });

  it('is described by a valid OpenAPI document with every route', async () => {
    const document = await api.nobody.ok('GET', '/openapi.json');
    expect(await new Validator().validate(structuredClone(document))).to.eql({ valid: true });
    expect(document.info.version).to.equal(manifest.version);
    expect(document.servers[0].url).to.equal(api.url);
    const documentedRoutes = Object.entries(document.paths).flatMap(([path, item]) =>
      Object.keys(item).map((method) => `${method.toUpperCase()} ${path}`),
    );
    expect(documentedRoutes).to.have.members(Object.values(routes).map(formatRouteKey));
  });
});
