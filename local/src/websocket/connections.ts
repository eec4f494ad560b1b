import type { WebSocket } from 'ws';
import type { Iam } from '../iam/iam.ts';
import { AwsError } from '../lib/aws-error.ts';
import type { HttpResponse } from '../lib/http.ts';
import { type AwsCall, buildAwsJsonResponse, createUnsupportedError } from '../protocol/call.ts';

const MAX_IDLE_MS = 10 * 60_000;
const MAX_AGE_MS = 120 * 60_000;
export const MAX_FRAME_BYTES = 32 * 1024;
const MAX_MESSAGE_BYTES = 128 * 1024;

interface Connection {
  socket: WebSocket;
  connectedAt: number;
  /** When the client last sent a message or a ping. AWS does not document outbound messages as activity. */
  activeAt: number;
}

/** A WebSocket API's open connections, which persist across reloads, and its `@connections` API. */
export class Connections {
  readonly open = new Map<string, Connection>();
  /** The ARN of the stage, if the program has one. */
  stageArn: string | undefined;
  readonly #iam: Iam;

  constructor(iam: Iam) {
    this.#iam = iam;
  }

  add(id: string, socket: WebSocket): void {
    const connection = { socket, connectedAt: Date.now(), activeAt: Date.now() };
    const recordActivity = (): void => {
      connection.activeAt = Date.now();
    };
    this.open.set(id, connection);
    socket.on('message', recordActivity).on('ping', recordActivity);
    // Before it emits `error`, `ws` has closed the socket with the appropriate close code.
    socket.on('error', () => this.open.delete(id)).on('close', () => this.open.delete(id));
  }

  async closeExpired(): Promise<void> {
    for (const { socket, connectedAt, activeAt } of this.open.values()) {
      if (Date.now() > Math.min(connectedAt + MAX_AGE_MS, activeAt + MAX_IDLE_MS)) socket.close(1001, 'Going away');
    }
  }

  readonly serve = async ({ url, method, principal, body }: AwsCall): Promise<HttpResponse> => {
    const [, stage, encodedId] = /^\/([^/]+)\/@connections\/([^/]+)$/.exec(url.pathname) ?? [];
    if (!encodedId || !this.stageArn?.endsWith(`/${stage}`))
      throw createUnsupportedError(`${url.pathname} of API Gateway`);
    this.#iam.assertAccess(
      principal,
      'execute-api:ManageConnections',
      `${this.stageArn}/${method}/@connections/{connectionId}`,
    );
    const connection = this.open.get(decodeURIComponent(encodedId));
    if (!connection || connection.socket.readyState !== connection.socket.OPEN) {
      throw new AwsError('GoneException', 'The connection is not open', 410);
    }
    if (method === 'GET') {
      const [connectedAt, lastActiveAt] = [connection.connectedAt, connection.activeAt].map(
        (timestamp) => new Date(timestamp),
      );
      return buildAwsJsonResponse({ connectedAt, lastActiveAt });
    }
    if (method === 'DELETE') {
      connection.socket.close(1000);
      return { status: 204 };
    }
    if (body.length > MAX_MESSAGE_BYTES)
      throw new AwsError('PayloadTooLargeException', 'The message is too large', 413);
    connection.socket.send(body.toString());
    return { status: 200 };
  };
}
