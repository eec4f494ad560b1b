import { createHash, createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Agent } from 'node:https';
import { connect } from 'node:net';
import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { FUNCTION_NAMES } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { buildFunctionBundles, buildOwnHandlerBundle } from '../bundler/bundle.ts';

/** About a tenth over each bundle's size. Before raising one, see what `make bench` says of the cold start. */
const BUDGET_KB = {
  authorizer: 42,
  api: 110,
  commands: 205,
  account: 136,
  people: 495,
  exports: 122,
  imports: 1620,
  reference: 85,
  mcp: 740,
  relay: 485,
  archiver: 485,
  history: 425,
  fanout: 425,
  changelog: 500,
  connect: 400,
  courier: 550,
  replayer: 700,
  sweeper: 445,
  worker: 685,
};

/** What Lambda and the program would set. There is no AWS_ENDPOINT_URL. */
const ENVIRONMENT = {
  AWS_REGION: 'eu-west-1',
  AWS_ACCESS_KEY_ID: 'example-id',
  AWS_SECRET_ACCESS_KEY: 'example-secret',
  AWS_SESSION_TOKEN: 'example-session',
  AWS_EC2_METADATA_DISABLED: 'true',
  API_URL: 'https://api.example/v1',
  TABLE_NAME: 'todos',
  IMPORT_BUCKET: 'rows',
  LIVE: 'null',
  JOB_QUEUES: '{"jobs":"https://sqs.eu-west-1.amazonaws.com/1/jobs","deliveries":""}',
  PROVIDERS: '[{"kind":"secret","name":"own","issuer":"own","audiences":[],"scopes":[],"secretParameter":"p"}]',
  ACCESS:
    '{"open":true,"cacheSeconds":60,"defaultPlan":"p","plans":{"p":{"rate":9,"burst":9,"quota":9,"period":"day"}}}',
};
const TABLE_HOST = 'dynamodb.eu-west-1.amazonaws.com';

/** Computes the Signature Version 4 header of a received request. */
function computeAuthorization({ method, url, headers, body }, service) {
  const computeHash = (data) => createHash('sha256').update(data).digest('hex');
  const names = /SignedHeaders=([^,]+)/.exec(headers.authorization)[1];
  const lines = names.split(';').map((name) => `${name}:${headers[name]}\n`);
  const [path, query = ''] = url.split('?');
  const canonical = [method, path, query, lines.join(''), names, computeHash(body)].join('\n');
  const scope = [headers['x-amz-date'].slice(0, 8), 'eu-west-1', service, 'aws4_request'];
  const text = ['AWS4-HMAC-SHA256', headers['x-amz-date'], scope.join('/'), computeHash(canonical)].join('\n');
  const signature = [...scope, text].reduce(
    (key, part) => createHmac('sha256', key).update(part).digest(),
    'AWS4example-secret',
  );
  return `AWS4-HMAC-SHA256 Credential=example-id/${scope.join('/')}, SignedHeaders=${names}, Signature=${signature.toString('hex')}`;
}

describe('the bundles', () => {
  let bundles = new Map();
  before(async () => {
    bundles = await buildFunctionBundles(FUNCTION_NAMES);
  });

  for (const name of FUNCTION_NAMES) {
    it(`keep ${name} within ${BUDGET_KB[name]} KB`, () => {
      expect(Buffer.byteLength(bundles.get(name)['index.js']) / 1000).to.be.at.most(BUDGET_KB[name]);
    });
  }

  it('keep the recurrence rules in a lazily loaded chunk', () => {
    expect(FUNCTION_NAMES.filter((name) => bundles.get(name)['recurrence.js'])).to.eql(['exports']);
    expect(bundles.get('api')['rest-writes.js']).to.include('BYSETPOS needs');
    expect(bundles.get('api')['index.js']).not.to.include('BYSETPOS needs');
  });

  it("keep the rules for writing records out of api's cold start", () => {
    expect(bundles.get('commands')['index.js']).to.include('has this name');
    expect(bundles.get('api')['index.js']).not.to.include('has this name');
  });

  it("keep the diff library out of api's cold start", () => {
    expect(bundles.get('commands')['index.js']).to.include('buffer1index');
    expect(bundles.get('api')['index.js']).not.to.include('buffer1index');
  });

  it('keep the commands out of a handler that sends none', async () => {
    const files = await buildOwnHandlerBundle('own-route', resolve('infra/test/fixtures/program/hello.ts'));
    expect(Buffer.byteLength(files['index.js']) / 1000).to.be.at.most(76);
  });

  it('are the same bytes each time, and contain no absolute path of the checkout', async () => {
    expect((await buildFunctionBundles(['authorizer'])).get('authorizer')).to.eql(bundles.get('authorizer'));
    for (const code of [...bundles.values()].flatMap(Object.values))
      expect(code.includes(process.cwd())).to.equal(false);
  });

  describe('with the settings that Lambda gives them', () => {
    const { env } = process;
    const { createConnection } = Agent.prototype;
    let calls = [];
    /** The responses to send first, as `[status, body, headers]`. `null` sends no response. */
    let script = [];
    const server = createServer(async (request, response) => {
      const { method, url, headers, socket } = request;
      calls.push({ method, url, headers, port: socket.remotePort, body: await buffer(request) });
      const profile = '{"Attributes":{"pk":{"S":"a"},"sk":{"S":"b"},"type":{"S":"profile"}}}';
      const defaultResponse = [200, headers['x-amz-target'] ? profile : ''];
      const scriptedResponse = script.length > 0 ? script.shift() : defaultResponse;
      if (scriptedResponse) response.writeHead(scriptedResponse[0], scriptedResponse[2]).end(scriptedResponse[1]);
    });

    before(async () => {
      await once(server.listen(0, '127.0.0.1'), 'listening');
      process.env = { ...ENVIRONMENT };
      // Every https connection ends at the server above, and no name is looked up.
      Agent.prototype.createConnection = () => connect(server.address().port, '127.0.0.1');
    });
    after(() => {
      process.env = env;
      Agent.prototype.createConnection = createConnection;
      server.close().closeAllConnections();
    });

    async function invokeFunction(name, event, scriptedResponses = []) {
      [calls, script] = [[], scriptedResponses];
      function loadModule(file) {
        const module = { exports: {} };
        const require = (id) => (id.startsWith('./') ? loadModule(id.slice(2)) : process.getBuiltinModule(id));
        new Function('module', 'require', bundles.get(name)[file])(module, require);
        return module.exports;
      }
      const { handler } = loadModule('index.js');
      const { write } = process.stdout;
      process.stdout.write = () => true;
      try {
        const request = { routeKey: 'GET /todos', headers: {}, requestContext: { requestId: 'r' }, ...event };
        return await handler(request, { getRemainingTimeInMillis: () => 28_000 });
      } finally {
        process.stdout.write = write;
      }
    }

    function expectSignedCall(host, service) {
      const call = calls.findLast(({ headers }) => headers.host === host);
      expect(call, `a call to ${host}`).to.not.equal(undefined);
      expect(call.headers['x-amz-security-token']).to.equal('example-session');
      expect(call.headers.authorization)
        .to.equal(computeAuthorization(call, service))
        .and.include('x-amz-security-token');
    }

    const buildBearerEvent = (text) => ({ headers: { authorization: `Bearer ${text}` } });
    const key = buildBearerEvent(`tdk_${'a'.repeat(32)}_${'b'.repeat(16)}_${'c'.repeat(64)}`);
    const buildErrorResponse = (name, headers) => [
      400,
      `{"__type":"com.amazonaws.dynamodb.v20120810#${name}","message":"No"}`,
      headers,
    ];

    it("sign their calls to the region's DynamoDB and S3", async () => {
      await invokeFunction('imports', { routeKey: 'POST /imports', body: 'title,priority\nCafé,low\n' });
      expectSignedCall(TABLE_HOST, 'dynamodb');
      expectSignedCall('rows.s3.eu-west-1.amazonaws.com', 's3');
    });

    it('sign their calls to SQS', async () => {
      const due = { pk: { S: 'a' }, sk: { S: 'b' } };
      await invokeFunction('sweeper', {}, [[200, JSON.stringify({ Items: [due] })]]);
      expectSignedCall('sqs.eu-west-1.amazonaws.com', 'sqs');
    });

    it("sign the authorizer's calls to DynamoDB and SSM", async () => {
      expect(await invokeFunction('authorizer', key)).to.deep.equal({ isAuthorized: false });
      expectSignedCall(TABLE_HOST, 'dynamodb');
      const parts = ['{"alg":"HS256"}', '{"iss":"own"}', 'wrong'].map((part) =>
        Buffer.from(part).toString('base64url'),
      );
      const result = await invokeFunction('authorizer', buildBearerEvent(parts.join('.')), [
        [200, '{"Parameter":{"Value":"secret"}}'],
      ]);
      expect(result).to.deep.equal({ isAuthorized: false });
      expectSignedCall('ssm.eu-west-1.amazonaws.com', 'ssm');
    });

    for (const [fault, scriptedResponse] of Object.entries({
      'is throttled': buildErrorResponse('ProvisionedThroughputExceededException'),
      'gets an error page': [503, '<html>Unavailable</html>'],
      'was signed with a skewed clock': buildErrorResponse('InvalidSignatureException', {
        date: 'Sat, 01 Jan 2000 00:00:00 GMT',
      }),
      'gets no response': null,
    })) {
      it(`retry a table call that ${fault}`, async () => {
        expect(await invokeFunction('authorizer', key, [scriptedResponse])).to.deep.equal({ isAuthorized: false });
        expect(calls).to.have.length(2);
      });
    }

    it('keep their connection to the table from one call to the next', async () => {
      await invokeFunction('authorizer', key, [[500, '{}']]);
      expect(calls[1].port).to.equal(calls[0].port);
    });

    it('give up after three attempts, and immediately on a non-retryable error', async () => {
      await invokeFunction('authorizer', key, Array(4).fill([500, '{}'])).catch(() => {});
      expect(calls).to.have.length(3);
      const error = await invokeFunction('authorizer', key, [buildErrorResponse('ValidationException')]).catch(
        (thrown) => thrown,
      );
      expect(error).to.include({ name: 'ValidationException', message: 'No' });
      expect(calls).to.have.length(1);
    });
  });
});
