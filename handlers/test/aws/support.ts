import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { getCACertificates, setDefaultCACertificates } from 'node:tls';
import { generate } from 'selfsigned';

process.env.AWS_EC2_METADATA_DISABLED = 'true';

export const CREDENTIALS = { accessKeyId: 'example-id', secretAccessKey: 'example-secret', sessionToken: 'a/b+c==' };

/**
 * Starts a loopback mock of AWS for the enclosing `describe`. It records each request in `calls`, and takes responses
 * from `script` first. An entry is `[status, body, headers]`, or a function that receives the response object.
 */
export function useMockAwsService({ tls = false, trusted = true } = {}) {
  const service = { settings: undefined, calls: [], script: [], sockets: new Set() };
  const originalCertificates = getCACertificates();
  let server: ReturnType<typeof createServer>;

  async function handleRequest(request, response) {
    const { method, url, headers } = request;
    service.calls.push({ method, url, headers, body: await buffer(request) });
    const next = service.script.shift() ?? [200, '{}'];
    if (typeof next === 'function') next(response);
    else response.writeHead(next[0], next[2]).end(next[1]);
  }

  before(async () => {
    const extensions = [{ name: 'subjectAltName', altNames: [{ type: 7, ip: '127.0.0.1' }] }];
    const pem = tls && (await generate(undefined, { keyType: 'ec', algorithm: 'sha256', extensions }));
    if (pem && trusted) setDefaultCACertificates([pem.cert]);
    server = pem
      ? createSecureServer({ key: pem.private, cert: pem.cert }, handleRequest)
      : createServer(handleRequest);
    server.keepAliveTimeout = 0;
    server.on('connection', (socket) => service.sockets.add(socket.on('close', () => service.sockets.delete(socket))));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const endpoint = `${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}`;
    service.settings = { region: 'eu-west-1', endpoint, credentials: CREDENTIALS };
  });
  beforeEach(() => Object.assign(service, { calls: [], script: [] }));
  after(() => {
    setDefaultCACertificates(originalCertificates);
    server.close().closeAllConnections();
  });
  return service;
}

/** Builds a DynamoDB error response for `script`. */
export function buildErrorResponse(name, headers = {}, status = 400) {
  return [status, `{"__type":"com.amazonaws.dynamodb.v20120810#${name}","message":"No"}`, headers];
}
