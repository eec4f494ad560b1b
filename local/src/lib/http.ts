import { once } from 'node:events';
import {
  createServer,
  type IncomingMessage,
  type OutgoingHttpHeaders,
  type Server,
  type ServerResponse,
} from 'node:http';
import type { Duplex } from 'node:stream';
import { getErrorCode, getErrorMessage, UserError } from './errors.ts';

export const LOOPBACK = '127.0.0.1';

export interface HttpResponse {
  status: number;
  headers?: OutgoingHttpHeaders;
  body?: string | Uint8Array;
}

/** Resolves to undefined if the handler has written to `response` itself. */
export type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<HttpResponse | undefined>;

export type UpgradeHandler = (request: IncomingMessage, socket: Duplex, head: Buffer) => unknown;

export interface Listener extends AsyncDisposable {
  port: number;
  url: string;
  /** Requests that arrive before `serve` is called wait for `handler`. */
  serve(handler: Handler): void;
  serveSockets(handler: UpgradeHandler): void;
}

/**
 * Listens on loopback at `port`, or at any free port if it is 0. `flag` is the command-line option that the error
 * message suggests if the port is unavailable.
 */
export async function startListener(port: number, flag?: string): Promise<Listener> {
  const handler = Promise.withResolvers<Handler>();
  const upgradedSockets = new Set<Duplex>();
  // Idle connections are never closed, since a frozen function could not detect the close.
  const options = { keepAliveTimeout: 0, maxHeaderSize: 256 * 1024, shouldUpgradeCallback: isWebSocketUpgrade };
  const server = createServer(options, async (request, response) => {
    try {
      const result = await (await handler.promise)(request, response);
      if (result) sendResponse(response, result);
    } catch (error) {
      if (response.headersSent) response.destroy();
      else
        sendResponse(
          response,
          buildJsonResponse(500, { message: `The local runtime failed: ${getErrorMessage(error)}` }),
        );
    }
  });
  const boundPort = await bindServer(server, port).catch((error: unknown) => {
    const reason = { EADDRINUSE: 'is in use', EACCES: 'needs privileges' }[String(getErrorCode(error))];
    throw reason ? new UserError(`Port ${port} ${reason}. Choose another with ${flag}.`) : error;
  });
  return {
    port: boundPort,
    url: `http://${LOOPBACK}:${boundPort}`,
    serve: handler.resolve,
    serveSockets(handleUpgrade) {
      server.on('upgrade', (request, socket, head) => {
        upgradedSockets.add(socket);
        socket.on('error', () => socket.destroy()).on('close', () => upgradedSockets.delete(socket));
        handleUpgrade(request, socket, head);
      });
    },
    [Symbol.asyncDispose]() {
      for (const socket of upgradedSockets) socket.destroy();
      return closeServer(server);
    },
  };
}

/** Some HTTP clients send `Upgrade: h2c` with ordinary requests, which must be handled as plain HTTP. */
function isWebSocketUpgrade({ headers }: IncomingMessage): boolean {
  return headers.upgrade?.toLowerCase() === 'websocket';
}

export async function bindServer(server: Server, port: number): Promise<number> {
  await once(server.listen(port, LOOPBACK), 'listening');
  const address = server.address();
  return typeof address === 'object' && address ? address.port : port;
}

export function closeServer(server: Server): Promise<void> {
  return new Promise((resolve) => {
    server.close(() => resolve());
    server.closeAllConnections();
  });
}

function sendResponse(response: ServerResponse, { status, headers = {}, body }: HttpResponse): void {
  for (const [name, value] of Object.entries(headers)) if (value !== undefined) response.setHeader(name, value);
  response.statusCode = status;
  response.end(body);
}

export function buildJsonResponse(status: number, value: unknown, headers: OutgoingHttpHeaders = {}): HttpResponse {
  return { status, headers: { 'content-type': 'application/json', ...headers }, body: JSON.stringify(value) };
}

/** Returns undefined if the body exceeds `maxBytes`. The excess is drained, so that the client gets a response. */
export async function readBody(message: IncomingMessage, maxBytes: number): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  message.on('data', (chunk: Buffer) => {
    size += chunk.length;
    if (size <= maxBytes) chunks.push(chunk);
  });
  await once(message, 'end');
  return size <= maxBytes ? Buffer.concat(chunks) : undefined;
}

/** Whether the `Host` header names loopback. This guards against DNS rebinding. */
export function hasLoopbackHost({ headers }: IncomingMessage): boolean {
  return /^(localhost|127\.0\.0\.1)(:\d+)?$/.test(headers.host ?? '');
}

export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
