import { crc32 } from 'node:zlib';
import { DynamoDBClient, GetItemCommand } from '@aws-sdk/client-dynamodb';
import { GetParameterCommand, SSMClient } from '@aws-sdk/client-ssm';
import { expect } from 'chai';
import { SSM } from '../../src/access/tokens/secrets.ts';
import { classifyFailure } from '../../src/platform/aws/failures.ts';
import { buildSdkConfig } from '../../src/platform/aws/sdk.ts';
import { resolveEndpoint } from '../../src/platform/aws/settings.ts';
import { createSignedClient } from '../../src/platform/aws/signed-client.ts';
import { createSignedDynamo, DYNAMODB } from '../../src/platform/table/dynamo.ts';
import { toAttributes } from '../../src/platform/table/items.ts';
import { createSdkDynamo } from '../../src/platform/table/sdk-dynamo.ts';
import { Table } from '../../src/platform/table/table.ts';
import { buildErrorResponse, CREDENTIALS, useMockAwsService } from './support.ts';

const KEY = { type: 'note', pk: 'a', sk: 'b' };
const GET = { TableName: 'todos', Key: { pk: { S: 'Café 🎉 "x"\n' } } };
const HOUR_MS = 3_600_000;

const parseSigningTime = ({ headers }) =>
  Date.parse(headers['x-amz-date'].replace(/(....)(..)(..)T(..)(..)/, '$1-$2-$3T$4:$5:'));
const captureError = (call) => call.then(expect.fail, (error) => error);

/** Signs a received request with the SDK's signer, using the same headers and signing time. */
async function signWithSdk(client, call) {
  const names = /SignedHeaders=([^,]+)/.exec(call.headers.authorization)[1].split(';');
  // The signer has to add the token itself.
  const headerNames = names.filter((name) => name !== 'x-amz-security-token');
  const headers = Object.fromEntries(headerNames.map((name) => [name, call.headers[name]]));
  const signer = await client.config.signer();
  signer.applyChecksum = false;
  const request = { method: call.method, path: call.url, headers, body: call.body };
  return (await signer.sign(request, { signingDate: new Date(parseSigningTime(call)) })).headers;
}

for (const tls of [false, true]) {
  describe(`the signed client compared with the SDK, over ${tls ? 'TLS' : 'plain HTTP'},`, () => {
    const service = useMockAwsService({ tls });
    const buildConfig = (overrides = {}) => ({ ...buildSdkConfig(), ...service.settings, ...overrides });
    const createBothClients = () => [
      createSignedDynamo(createSignedClient(DYNAMODB, service.settings)),
      createSdkDynamo(new DynamoDBClient(buildConfig())),
    ];

    /** Returns the results of `run` with the signed client and with the SDK, given the same scripted responses. */
    async function runWithBothClients(script, run) {
      const results = [];
      for (const dynamo of createBothClients()) {
        Object.assign(service, { calls: [], script: [...script] });
        results.push(await run(dynamo));
      }
      return results;
    }

    for (const [jsonService, Client, Command, operation, input] of [
      [DYNAMODB, DynamoDBClient, GetItemCommand, 'GetItem', GET],
      [SSM, SSMClient, GetParameterCommand, 'GetParameter', { Name: '/a/b', WithDecryption: true }],
    ]) {
      for (const sessionToken of [CREDENTIALS.sessionToken, undefined]) {
        it(`makes the same call to ${jsonService.name}, signed alike, ${sessionToken ? 'with' : 'without'} a session token`, async () => {
          const credentials = { ...CREDENTIALS, sessionToken };
          const client = new Client(buildConfig({ credentials }));
          await createSignedClient(jsonService, { ...service.settings, credentials })(operation, input, 10_000);
          await client.send(new Command(input));
          const [signedResult, sdkResult] = service.calls.map(({ method, url, headers, body }) => ({
            line: `${method} ${headers.host}${url}`,
            headers: [headers['content-type'], headers['x-amz-target'], headers['x-amz-security-token']],
            scope: /Credential=[^,]+/.exec(headers.authorization)[0].replace(/\d{8}/, 'day'),
            input: JSON.parse(body),
          }));
          expect(signedResult).to.eql(sdkResult);
          const [call] = service.calls;
          expect(call.headers.authorization).to.equal((await signWithSdk(client, call)).authorization);
        });
      }
    }

    it('writes and reads every kind of attribute alike', async () => {
      const bytes = Uint8Array.of(0, 255, 7);
      const item = { n: 1.5, B: 'text', flags: [true, null], map: { B: bytes }, set: new Set([bytes]) };
      const [signedResult, sdkResult] = await runWithBothClients([], async (dynamo) => {
        const table = new Table('todos', dynamo);
        await table.put(KEY, item, { repeatable: true });
        const sent = JSON.parse(service.calls[0].body);
        service.script = [[200, JSON.stringify({ Item: sent.Item })]];
        const { map, set, ...rest } = await table.get(KEY);
        return { sent, rest, binary: [map.B, ...set].map((element) => [...element]) };
      });
      expect(signedResult).to.eql(sdkResult);
      expect(signedResult.binary).to.eql([[...bytes], [...bytes]]);
    });

    const skewedDateHeader = { date: 'Sat, 01 Jan 2000 00:00:00 GMT' };
    for (const [description, failureKind, scriptedResponse] of [
      [
        'a failed condition',
        'refused',
        buildErrorResponse('ConditionalCheckFailedException', { 'x-amzn-requestid': 'r' }),
      ],
      ['a missing table', 'refused', buildErrorResponse('ResourceNotFoundException')],
      ['a denial', 'refused', [400, '{"__type":"com.amazon.coral.service#AccessDeniedException","Message":"No"}']],
      ['a type in the header', 'refused', [400, '{}', { 'x-amzn-errortype': 'ValidationException:http://a/b' }]],
      ['a wrong signature', 'refused', buildErrorResponse('InvalidSignatureException')],
      ['clock skew', 'not done', buildErrorResponse('InvalidSignatureException', skewedDateHeader)],
      ['a hot partition', 'not done', buildErrorResponse('ProvisionedThroughputExceededException')],
      ['throttling', 'not done', buildErrorResponse('ThrottlingException')],
      ["the account's limit", 'not done', buildErrorResponse('RequestLimitExceeded')],
      ['a bare 429', 'not done', [429, '']],
      ['an internal error', 'failed', buildErrorResponse('InternalServerError', {}, 500)],
      ['a bare 503', 'failed', [503, '']],
    ]) {
      it(`parses ${description} identically, as ${failureKind}`, async () => {
        const [signedResult, sdkResult] = await runWithBothClients([scriptedResponse], async (dynamo) => {
          const error = await captureError(dynamo.getItem(GET, 10_000));
          const { httpStatusCode, requestId } = error.$metadata;
          return {
            name: error.name,
            message: error.message,
            httpStatusCode,
            requestId,
            failureKind: classifyFailure(error),
          };
        });
        expect(signedResult).to.eql(sdkResult).and.include({ failureKind });
      });
    }

    for (const [description, failureKind, scriptedResponse] of [
      ['an error page', 'failed', [502, '<html>Bad Gateway</html>']],
      ['a closed connection', 'unanswered', (response) => response.destroy()],
      ['a truncated response', 'unanswered', (response) => response.write('{"It', () => response.destroy())],
      ['a timeout', 'unanswered', () => {}],
    ]) {
      it(`classifies ${description} identically, as ${failureKind}`, async () => {
        const timeoutMs = description === 'a timeout' ? 200 : 10_000;
        const failureKinds = await runWithBothClients([scriptedResponse], async (dynamo) =>
          classifyFailure(await captureError(dynamo.getItem(GET, timeoutMs))),
        );
        expect(failureKinds).to.eql([failureKind, failureKind]);
      });
    }

    it('corrects its clock offset from the response, as the SDK does', async () => {
      const date = new Date(Date.now() + HOUR_MS).toUTCString();
      const hoursAhead = await runWithBothClients(
        [buildErrorResponse('InvalidSignatureException', { date })],
        async (dynamo) => {
          await new Table('todos', dynamo).put(KEY, {});
          return service.calls.map((call) => Math.abs(Math.round((parseSigningTime(call) - Date.now()) / HOUR_MS)));
        },
      );
      expect(hoursAhead).to.eql(Array(2).fill([0, 1]));
    });

    it('reads again after a bad checksum, which the SDK for JavaScript does not check', async () => {
      const scriptedResponse = (text) => JSON.stringify({ Item: toAttributes({ ...KEY, text }) });
      const headers = { 'x-amz-crc32': crc32(scriptedResponse('whole é')) };
      const script = ['damaged', 'whole é'].map((text) => [200, scriptedResponse(text), headers]);
      const texts = await runWithBothClients(
        script,
        async (dynamo) => (await new Table('todos', dynamo).get(KEY)).text,
      );
      expect(texts).to.eql(['whole é', 'damaged']);
    });
  });
}

describe('an untrusted certificate', () => {
  const service = useMockAwsService({ tls: true, trusted: false });

  it('is refused by the signed client, as by the SDK', async () => {
    const sdk = new DynamoDBClient({ ...buildSdkConfig(), ...service.settings });
    for (const dynamo of [createSignedDynamo(createSignedClient(DYNAMODB, service.settings)), createSdkDynamo(sdk)]) {
      expect(await captureError(dynamo.getItem(GET, 10_000))).to.include({ code: 'DEPTH_ZERO_SELF_SIGNED_CERT' });
    }
    expect(service.calls).to.eql([]);
  });
});

describe("the signed client's endpoint", () => {
  const service = useMockAwsService();

  it("is the SDK's in every region of every partition", async () => {
    const file = '../../../node_modules/@aws-sdk/core/dist-es/submodules/client/util-endpoints/lib/aws/partitions.js';
    const { partitions } = (await import(file)).partitionsInfo;
    const regions = partitions
      .flatMap((element) => Object.keys(element.regions))
      .filter((name) => !name.endsWith('global'));
    expect(regions).to.include.members([
      'us-east-1',
      'cn-north-1',
      'us-gov-west-1',
      'eusc-de-east-1',
      'us-isob-east-1',
    ]);
    for (const [{ name }, Client] of [
      [DYNAMODB, DynamoDBClient],
      [SSM, SSMClient],
    ]) {
      const { endpointProvider } = new Client(service.settings).config;
      for (const region of regions) {
        const { url } = endpointProvider({ Region: region, UseFIPS: false, UseDualStack: false });
        expect(resolveEndpoint(name, { region }).href).to.equal(url.href);
      }
    }
  });
});
