import { hash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { runProcess } from '../support/cli.ts';

const PACKAGES = ['pulumi-core=3.125.0', 'opentofu=1.11.5', 'terraform-provider-aws=6.46.0', 'moto=5.1.22'];

const CACHE_DIRECTORY = process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache');
/** The name includes a hash of `PACKAGES`, so that changing a version causes a new installation. */
export const TOOLS_DIRECTORY = join(
  CACHE_DIRECTORY,
  'todo-stack',
  `deploy-${hash('sha256', PACKAGES.join()).slice(0, 8)}`,
);

export async function installTools() {
  const markerFile = join(TOOLS_DIRECTORY, '.ready');
  if (existsSync(markerFile)) return;
  console.log(`Installing ${PACKAGES.join(', ')} into ${TOOLS_DIRECTORY}.`);
  rmSync(TOOLS_DIRECTORY, { recursive: true, force: true });
  const flags = ['--yes', '--quiet', '--override-channels', '--channel', 'conda-forge', '--prefix', TOOLS_DIRECTORY];
  const { code, stdout, stderr } = await runProcess(['micromamba', 'create', ...flags, ...PACKAGES]).catch(() => {
    throw new Error('make test-deploy needs micromamba on PATH: see https://mamba.readthedocs.io/ to install it.');
  });
  if (code !== 0) throw new Error(`micromamba could not install the tools.\n${stdout}${stderr}`);
  writeFileSync(markerFile, '');
}

/**
 * Returns the complete environment for a tool, usable after the enclosing suite's `before` hooks. It has none of the
 * user's credentials, and its proxy and AWS endpoint are a local server that rejects every request. A test fails if
 * that server receives a request.
 */
export function useSandboxEnv() {
  const requestedUrls = [];
  const server = createServer((request, response) => {
    requestedUrls.push(request.url);
    response.writeHead(403).end();
  }).on('connect', (request, socket) => {
    requestedUrls.push(request.url);
    socket.destroy();
  });
  const env = {
    PATH: [
      join(import.meta.dirname, 'plugins'),
      join(TOOLS_DIRECTORY, 'bin'),
      dirname(process.execPath),
      '/usr/bin:/bin',
    ].join(':'),
    AWS_ACCESS_KEY_ID: 'dummy',
    AWS_SECRET_ACCESS_KEY: 'dummy',
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: '/dev/null',
    AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
    CHECKPOINT_DISABLE: '1',
    // The tools are Go programs, which otherwise spend much of their processor time in garbage collection.
    GOGC: '800',
    GOMEMLIMIT: '1500MiB',
    PULUMI_SKIP_UPDATE_CHECK: 'true',
    PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: 'true',
  };
  before(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const url = `http://127.0.0.1:${server.address().port}`;
    Object.assign(env, { AWS_ENDPOINT_URL: url, HTTP_PROXY: url, HTTPS_PROXY: url });
  });
  afterEach(() => expect(requestedUrls.splice(0), 'URLs that a tool requested').to.eql([]));
  after(() => server.close());
  return env;
}

/** Returns the command's stdout. Throws if its exit code is not 0. */
export async function expectCommandSuccess(execution) {
  const { code, stdout, stderr } = await execution;
  if (code !== 0) throw new Error(`${stdout.slice(-3000)}\n${stderr}`.replace(/(.{300}).+/g, '$1…'));
  return stdout;
}

/** Resource kinds that hold state: data, accounts, undelivered messages, logs, and the API id in each feed's URL. */
export const STATEFUL_KINDS = [
  'dynamodb/table',
  'cognito/userPool',
  'cognito/userPoolClient',
  's3/bucket',
  'sqs/queue',
  'sns/topic',
  'ssm/parameter',
  'cloudwatch/logGroup',
  'apigatewayv2/api',
];
