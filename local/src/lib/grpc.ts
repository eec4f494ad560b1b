import { type handleUnaryCall, type Server, ServerCredentials } from '@grpc/grpc-js';
import { getErrorMessage } from './errors.ts';
import { LOOPBACK } from './http.ts';

/** Binds `server` to a free loopback port, and resolves to the port number. */
export function bindGrpc(server: Server): Promise<number> {
  return new Promise((resolve, reject) =>
    server.bindAsync(`${LOOPBACK}:0`, ServerCredentials.createInsecure(), (error, port) =>
      error ? reject(error) : resolve(port),
    ),
  );
}

export function createUnaryHandler<Request, Response>(
  handleRequest: (request: Request) => Response | Promise<Response>,
): handleUnaryCall<Request, Response> {
  return async ({ request }, callback) => {
    try {
      callback(null, await handleRequest(request));
    } catch (error) {
      callback(new Error(getErrorMessage(error)));
    }
  };
}
