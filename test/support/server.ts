import { once } from 'node:events';
import { createServer } from 'node:http';

/** Starts an HTTP server on loopback. Its handler, `server.answer`, may be replaced at any time, and may hang. */
async function startServer(answer = async (_request) => ({ status: 204 })) {
  const server = { url: '', requests: [], answer, stop: undefined };
  const httpServer = createServer(async (incoming, response) => {
    const bytes = await incoming.toArray().then(Buffer.concat, () => undefined);
    if (bytes === undefined) return;
    const { method, url: path } = incoming;
    const request = { method, path, headers: incoming.headers, bytes, body: bytes.toString(), at: Date.now() };
    server.requests.push(request);
    const { status = 200, headers = {}, json, text } = await server.answer(request);
    Object.assign(request, { status });
    if (status === 0) response.destroy();
    else response.writeHead(status, headers).end(text ?? JSON.stringify(json));
  });
  await once(httpServer.listen(0, '127.0.0.1'), 'listening');
  server.url = `http://127.0.0.1:${httpServer.address().port}`;
  server.stop = () => {
    httpServer.close();
    httpServer.closeAllConnections();
  };
  return server;
}

/** Returns a function that starts servers, which are stopped when the enclosing `describe` ends. */
export function useServers() {
  const servers = [];
  after(() => {
    for (const server of servers) server.stop();
  });
  return async (answer = undefined) => {
    servers.push(await startServer(answer));
    return servers.at(-1);
  };
}

export const hangForever = () => new Promise(() => {});
