import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import * as aws from '@pulumi/aws';
import * as pulumi from '@pulumi/pulumi';
import { buildClientSecurityPolicy, type ClientConfig } from '@todo-stack/shared-types';
import { contentType } from 'mime-types';
import { ensureClientBuilt } from '../../client/build.ts';
import { buildPolicyDocument, withServicePrincipal } from './common/policy.ts';
import { type Scope, withDependencies } from './common/scope.ts';
import { allowObjectActions, createPrivateBucket } from './common/storage.ts';

/** AWS's managed policy CachingOptimized, which follows each object's Cache-Control. */
const CACHING_OPTIMIZED_POLICY_ID = '658327ea-f89d-4fab-a63d-7e88639e58f6';

/** Matches file names in which Angular includes a content hash. */
const HASHED_FILE_PATTERN = /-[\w-]{8}\.(js|css)$/;

/** Files that list the app's other files: the service worker, and Angular's manifest if `clientDirectory` has one. */
const MANIFEST_FILES = ['ngsw-worker.js', 'ngsw.json'];

export interface Site {
  bucket: aws.s3.Bucket;
  url: pulumi.Output<string>;
}

/** Creates a private bucket behind CloudFront. `connectSources` are the URLs that the security policy allows. */
export function createSite(scope: Scope, connectSources: pulumi.Input<string | undefined>[]): Site {
  const name = scope.name('client');
  const { bucket, block } = createPrivateBucket(scope, 'client', true);
  const originAccessControl = new aws.cloudfront.OriginAccessControl(
    name,
    { originAccessControlOriginType: 's3', signingBehavior: 'always', signingProtocol: 'sigv4' },
    scope.options,
  );
  const headersPolicy = new aws.cloudfront.ResponseHeadersPolicy(
    name,
    {
      securityHeadersConfig: {
        contentSecurityPolicy: {
          contentSecurityPolicy: pulumi.all(connectSources).apply(buildClientSecurityPolicy),
          override: true,
        },
        strictTransportSecurity: { accessControlMaxAgeSec: 63_072_000, includeSubdomains: true, override: true },
        contentTypeOptions: { override: true },
        frameOptions: { frameOption: 'DENY', override: true },
        referrerPolicy: { referrerPolicy: 'no-referrer', override: true },
      },
    },
    scope.options,
  );
  const distribution = new aws.cloudfront.Distribution(
    name,
    {
      enabled: true,
      isIpv6Enabled: true,
      httpVersion: 'http2and3',
      defaultRootObject: 'index.html',
      origins: [
        { originId: 'app', domainName: bucket.bucketRegionalDomainName, originAccessControlId: originAccessControl.id },
      ],
      defaultCacheBehavior: {
        targetOriginId: 'app',
        viewerProtocolPolicy: 'redirect-to-https',
        allowedMethods: ['GET', 'HEAD'],
        cachedMethods: ['GET', 'HEAD'],
        compress: true,
        cachePolicyId: CACHING_OPTIMIZED_POLICY_ID,
        responseHeadersPolicyId: headersPolicy.id,
      },
      // The app's client-side routes are not S3 objects, and S3 returns 403 for a missing key without ListBucket.
      customErrorResponses: [
        { errorCode: 403, responseCode: 200, responsePagePath: '/index.html', errorCachingMinTtl: 0 },
      ],
      restrictions: { geoRestriction: { restrictionType: 'none' } },
      viewerCertificate: { cloudfrontDefaultCertificate: true },
      tags: scope.tags,
    },
    scope.options,
  );
  const grant = withServicePrincipal(
    'cloudfront.amazonaws.com',
    distribution.arn,
    allowObjectActions(bucket, 'GetObject'),
  );
  // S3 rejects concurrent configuration changes to one bucket.
  new aws.s3.BucketPolicy(
    name,
    { bucket: bucket.bucket, policy: buildPolicyDocument([grant]) },
    withDependencies(scope, block),
  );
  return { bucket, url: pulumi.interpolate`https://${distribution.domainName}` };
}

/** Uploads the app in dependency order: assets and `config.json`, then `index.html`, then `MANIFEST_FILES`. */
export async function publishClient(
  scope: Scope,
  { bucket }: Site,
  config: pulumi.Output<ClientConfig>,
): Promise<void> {
  const directory = resolve(
    scope.settings.clientDirectory ?? (await ensureClientBuilt(() => pulumi.log.info('Building the app.'))),
  );
  if (!statSync(join(directory, 'index.html'), { throwIfNoEntry: false })) {
    throw new pulumi.RunError(`clientDirectory must be a directory with an index.html, and ${directory} is not.`);
  }
  function uploadObject(
    key: string,
    body: Partial<aws.s3.BucketObjectv2Args>,
    ...dependsOn: pulumi.Resource[]
  ): pulumi.Resource {
    return new aws.s3.BucketObjectv2(
      scope.name(`client/${key}`),
      {
        ...body,
        bucket: bucket.bucket,
        key,
        contentType: contentType(key.replace(/.*\//, '')) || 'application/octet-stream',
        cacheControl: HASHED_FILE_PATTERN.test(key) ? 'public, max-age=31536000, immutable' : 'no-cache',
      },
      withDependencies(scope, ...dependsOn),
    );
  }
  const toFileSource = (key: string): { source: pulumi.asset.Asset } => ({
    source: new pulumi.asset.FileAsset(join(directory, key)),
  });
  const assets = readdirSync(directory, { recursive: true, encoding: 'utf8' })
    .map((path) => path.replaceAll(sep, '/'))
    .filter(
      (key) =>
        !['index.html', 'config.json', ...MANIFEST_FILES].includes(key) && statSync(join(directory, key)).isFile(),
    )
    .map((key) => uploadObject(key, toFileSource(key)));
  const indexPage = uploadObject(
    'index.html',
    toFileSource('index.html'),
    uploadObject('config.json', { content: pulumi.jsonStringify(config) }),
    ...assets,
  );
  for (const key of MANIFEST_FILES)
    if (existsSync(join(directory, key))) uploadObject(key, toFileSource(key), indexPage);
}
