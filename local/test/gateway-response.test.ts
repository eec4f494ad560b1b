import { expect } from 'chai';
import { withCors } from '../src/gateway/cors.ts';
import { parseFunctionResponse } from '../src/gateway/response.ts';

describe("the gateway, given a function's result", () => {
  const parseResult = (result) => parseFunctionResponse(JSON.stringify(result));

  it('sends all cookies, including one in the headers', () => {
    const { headers } = parseResult({ statusCode: 200, headers: { 'Set-Cookie': 'a=1' }, cookies: ['b=2', 'c=3'] });
    expect(headers['set-cookie']).to.eql(['a=1', 'b=2', 'c=3']);
  });

  it('defaults the content type to text/plain, or to JSON for a result without statusCode', () => {
    const getContentType = (result) => parseResult(result).headers['content-type'];
    expect(getContentType({ statusCode: 200, headers: null, cookies: null })).to.equal('text/plain; charset=utf-8');
    expect(getContentType({ statusCode: 200, headers: { 'Content-Type': 'text/csv' } })).to.equal('text/csv');
    expect(getContentType('Hello')).to.equal('application/json');
    expect(['Hello', { body: 'a' }].map((result) => String(parseResult(result).body))).to.eql([
      'Hello',
      '{"body":"a"}',
    ]);
  });

  it('accepts a statusCode that is a string', () => {
    expect(parseResult({ statusCode: '201' }).status).to.equal(201);
  });

  for (const invalidFields of [{ statusCode: 999 }, { statusCode: 'ok' }, { body: {} }, { cookies: ['a\nb'] }]) {
    it(`responds with 500 for ${JSON.stringify(invalidFields)}`, () => {
      expect(() => parseResult({ statusCode: 200, ...invalidFields })).to.throw('Internal Server Error');
    });
  }

  it('adds no Vary to its CORS headers', () => {
    const origin = 'https://a.example';
    expect(withCors({ allowOrigins: [origin], exposeHeaders: ['etag'] }, origin, {})).to.eql({
      'access-control-allow-origin': origin,
      'access-control-expose-headers': 'etag',
    });
  });
});
