import type { Iam, Principal } from '../iam/iam.ts';
import { isAllowedByStatements } from '../iam/policy.ts';
import { AwsError } from '../lib/aws-error.ts';
import type { HttpResponse } from '../lib/http.ts';
import { getPrefixRange, type Store } from '../lib/store.ts';
import type { Deployment } from '../program/deployment.ts';
import { ACCOUNT } from '../program/provider.ts';
import { type AwsCall, buildAwsXmlResponse, createUnsupportedError } from '../protocol/call.ts';

const ARN_PREFIX = 'arn:aws:s3:::';
const CONDITION_CONTEXT = { 's3:ResourceAccount': ACCOUNT };
const BINARY_ENCODING = { valueEncoding: 'buffer' };

/** Emulates S3 with path-style addressing, and without multipart uploads or ranges. */
export class S3 {
  readonly #store: Store;
  readonly #iam: Iam;
  #buckets: string[] = [];

  constructor(store: Store, iam: Iam) {
    this.#store = store;
    this.#iam = iam;
  }

  apply(deployment: Deployment): void {
    this.#buckets = deployment.getSpecs('s3/bucket').map(({ bucket }) => bucket);
  }

  readonly serve = async ({ principal, method, url, headers, body }: AwsCall): Promise<HttpResponse> => {
    const [bucket = '', ...path] = decodeURIComponent(url.pathname).slice(1).split('/');
    const key = path.join('/');
    if (!this.#buckets.includes(bucket)) throw new AwsError('NoSuchBucket', 'The specified bucket does not exist', 404);
    if (method === 'GET' && !key && url.searchParams.get('list-type') === '2') {
      const keys = await this.list(principal, bucket, url.searchParams.get('prefix') ?? '');
      return buildAwsXmlResponse({
        ListBucketResult: { IsTruncated: 'false', Contents: keys.map((Key) => ({ Key })) },
      });
    }
    const isPlainObjectRequest =
      key && url.searchParams.keys().every((name) => name === 'x-id') && headers['content-encoding'] !== 'aws-chunked';
    if (isPlainObjectRequest && method === 'PUT')
      return this.put(principal, bucket, key, body).then(() => ({ status: 200 }));
    if (isPlainObjectRequest && method === 'GET') return { status: 200, body: await this.#get(principal, bucket, key) };
    if (isPlainObjectRequest && method === 'DELETE') {
      this.#iam.assertAccess(principal, 's3:DeleteObject', `${ARN_PREFIX}${bucket}/${key}`, CONDITION_CONTEXT);
      await this.#store.del(buildStoreKey(bucket, key));
      return { status: 204 };
    }
    throw createUnsupportedError(`this ${method} request to S3`);
  };

  async put(principal: Principal, bucket: string, key: string, body: Buffer): Promise<void> {
    this.#iam.assertAccess(principal, 's3:PutObject', `${ARN_PREFIX}${bucket}/${key}`, CONDITION_CONTEXT);
    await this.#store.put<string, Buffer>(buildStoreKey(bucket, key), body, BINARY_ENCODING);
  }

  async list(principal: Principal, bucket: string, prefix = ''): Promise<string[]> {
    this.#iam.assertAccess(principal, 's3:ListBucket', ARN_PREFIX + bucket, CONDITION_CONTEXT);
    const entries = await this.#store.keys(getPrefixRange(buildStoreKey(bucket, prefix))).all();
    return entries.map((entry) => entry.slice(buildStoreKey(bucket, '').length));
  }

  async #get(principal: Principal, bucket: string, key: string): Promise<Buffer> {
    this.#iam.assertAccess(principal, 's3:GetObject', `${ARN_PREFIX}${bucket}/${key}`, CONDITION_CONTEXT);
    const body = await this.#store.get<string, Buffer>(buildStoreKey(bucket, key), BINARY_ENCODING);
    if (body) return body;
    // For a missing key, S3 returns 404 only to a caller with s3:ListBucket, and 403 to others.
    throw isAllowedByStatements(principal.statements, {
      action: 's3:ListBucket',
      resource: ARN_PREFIX + bucket,
      context: CONDITION_CONTEXT,
    })
      ? new AwsError('NoSuchKey', 'The specified key does not exist', 404)
      : new AwsError('AccessDenied', 'Access Denied', 403);
  }
}

function buildStoreKey(bucket: string, key: string): string {
  return `object/${bucket}/${key}`;
}
