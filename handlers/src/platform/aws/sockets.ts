import {
  ApiGatewayManagementApiClient,
  DeleteConnectionCommand,
  GetConnectionCommand,
  GoneException,
  PostToConnectionCommand,
} from '@aws-sdk/client-apigatewaymanagementapi';
import { buildSdkConfig, buildTimeoutOptions } from './sdk.ts';

const TIMEOUT_MS = 2000;

/**
 * Manages a WebSocket API's connections. Each method makes one attempt, and returns false if the socket is not open.
 * API Gateway also reports a socket as gone until its `$connect` handler has returned.
 */
export interface SocketClient {
  send(connectionId: string, text: string): Promise<boolean>;
  isOpen(connectionId: string): Promise<boolean>;
  close(connectionId: string): Promise<boolean>;
}

export function createSocketClient(endpoint: string): SocketClient {
  const client = new ApiGatewayManagementApiClient({ ...buildSdkConfig(), endpoint });
  return {
    send: (ConnectionId, Data) =>
      catchGoneException(
        client.send(new PostToConnectionCommand({ ConnectionId, Data }), buildTimeoutOptions(TIMEOUT_MS)),
      ),
    isOpen: (ConnectionId) =>
      catchGoneException(client.send(new GetConnectionCommand({ ConnectionId }), buildTimeoutOptions(TIMEOUT_MS))),
    close: (ConnectionId) =>
      catchGoneException(client.send(new DeleteConnectionCommand({ ConnectionId }), buildTimeoutOptions(TIMEOUT_MS))),
  };
}

async function catchGoneException(call: Promise<unknown>): Promise<boolean> {
  try {
    await call;
    return true;
  } catch (error) {
    if (error instanceof GoneException) return false;
    throw error;
  }
}
