import { Agent, request } from 'node:http';
import dynalite from 'dynalite';
import * as v from 'valibot';
import { AwsError } from '../lib/aws-error.ts';
import { bindServer, closeServer, LOOPBACK, readBody } from '../lib/http.ts';
import './close-iterators.ts';

const HEADERS = {
  'content-type': 'application/x-amz-json-1.0',
  // An engine requires a well-formed signature, but does not verify it.
  authorization:
    'AWS4-HMAC-SHA256 Credential=local/20260101/us-east-1/dynamodb/aws4_request, SignedHeaders=host, Signature=0',
  'x-amz-date': '20260101T000000Z',
};

export const Item = v.record(v.string(), v.record(v.string(), v.unknown()));
export type Item = v.InferOutput<typeof Item>;

export interface EngineResponse {
  status: number;
  body: Buffer;
}

/** A client for a DynamoDB-compatible server that has no IAM, streams or TTL. */
export class Engine implements AsyncDisposable {
  readonly url: string;
  readonly #agent = new Agent({ keepAlive: true, maxSockets: 64 });
  readonly #stop: (() => Promise<void>) | undefined;

  constructor(url: string, stop?: () => Promise<void>) {
    this.url = url;
    this.#stop = stop;
  }

  static async startOnDisk(path: string): Promise<Engine> {
    const server = dynalite({ path, createTableMs: 0, updateTableMs: 0, deleteTableMs: 0 });
    server.keepAliveTimeout = 0;
    // dynalite's CORS headers would allow any origin.
    server.prependListener('request', ({ headers }) => delete headers.origin);
    return new Engine(`http://${LOOPBACK}:${await bindServer(server, 0)}`, () => closeServer(server));
  }

  forward(operation: string, body: string | Buffer): Promise<EngineResponse> {
    const headers = { ...HEADERS, 'x-amz-target': `DynamoDB_20120810.${operation}` };
    return new Promise((resolve, reject) => {
      request(this.url, { method: 'POST', headers, agent: this.#agent }, (response) =>
        readBody(response, Number.POSITIVE_INFINITY).then(
          (bytes = Buffer.alloc(0)) => resolve({ status: response.statusCode ?? 500, body: bytes }),
          reject,
        ),
      )
        .on('error', reject)
        .end(body);
    });
  }

  /** Calls the engine directly, bypassing IAM and streams. Throws an `AwsError` for an error response. */
  async call(operation: string, input: object): Promise<unknown> {
    const { status, body } = await this.forward(operation, JSON.stringify(input));
    const output = JSON.parse(body.toString());
    if (status === 200) return output;
    throw new AwsError(String(output.__type).replace(/.*#/, ''), String(output.message ?? output.Message), status);
  }

  async get(TableName: string, Key: Item): Promise<Item | undefined> {
    const output = await this.call('GetItem', { TableName, Key, ConsistentRead: true });
    return v.parse(v.object({ Item: v.optional(Item) }), output).Item;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    // dynalite throws when a request is aborted, so in-flight requests are drained first.
    while (Object.keys(this.#agent.sockets).length > 0) await new Promise((resolve) => setTimeout(resolve, 10));
    this.#agent.destroy();
    await this.#stop?.();
  }
}
