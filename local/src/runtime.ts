import { join, resolve } from 'node:path';
import * as v from 'valibot';
import { ensureClientBuilt } from '../../client/build.ts';
import { createClientSiteHandler } from './client-site.ts';
import { type Cloud, type CloudOptions, startCloud } from './cloud/cloud.ts';
import { getIssuerUrl, type Identity, loadIdentity } from './cognito/identity.ts';
import { createUserPoolHandler, listenAsIssuer } from './cognito/user-pool.ts';
import { createConsoleHandler } from './console/console.ts';
import { createHttpGateway } from './gateway/gateway.ts';
import { Activity } from './lib/activity.ts';
import { getErrorMessage, UserError } from './lib/errors.ts';
import { type Handler, startListener, type UpgradeHandler } from './lib/http.ts';
import { Outputs, removeOutputs, writeOutputs } from './lib/outputs-file.ts';
import { openStore } from './lib/store.ts';
import { Deployment } from './program/deployment.ts';
import type { Recording } from './program/monitor.ts';
import { getConfiguredRegion, type RecordOptions, recordProgram } from './program/record.ts';
import { type Config, readStackConfig } from './program/stack-file.ts';
import { createWebSocketGateway } from './websocket/upgrade.ts';

/** The classic client's URL, which is also the program's default callback URL. */
const DEFAULT_CLIENT_URL = 'http://localhost:8100';

export interface RuntimeOptions extends CloudOptions {
  data: string;
  /** Resources to leave out, by logical name or type. */
  skip?: string[];
  stack: string;
  /** Overrides keys of the stack's file. */
  config: Config;
  port: number;
  /** If undefined, the app is not served. */
  clientPort: number | undefined;
  activity?: Activity;
  onClientBuild?: () => void;
  /** Replaces `recordProgram`, for tests that modify the recorded resources or share one recording. */
  record?: (options: RecordOptions) => Promise<Recording>;
}

export interface Runtime extends AsyncDisposable {
  readonly outputs: Outputs;
  readonly deployment: Deployment;
  identity: Identity;
  cloud: Cloud;
  /** Runs the program again and applies its resources. On failure, the previous version keeps running. */
  reload(): Promise<void>;
}

/** One version of the program, with its request handlers. */
interface DeployedVersion {
  deployment: Deployment;
  outputs: Outputs;
  api: Handler;
  sockets: UpgradeHandler;
  issuer: Handler;
}

/** Runs the Pulumi program's resources on this machine. */
export async function startRuntime(options: RuntimeOptions): Promise<Runtime> {
  const cleanup = new AsyncDisposableStack();
  try {
    return await startServices(options, cleanup);
  } catch (error) {
    await cleanup.disposeAsync();
    throw error;
  }
}

async function startServices(options: RuntimeOptions, cleanup: AsyncDisposableStack): Promise<Runtime> {
  const { root, stack, activity = new Activity() } = options;
  const dataDirectory = resolve(options.data);
  const initialConfig = readStackConfig(stack, options.config, root);
  const region = getConfiguredRegion(initialConfig);
  const identity = loadIdentity(dataDirectory);
  const store = cleanup.adopt(await openStore(dataDirectory), (opened) => opened.close());
  await removeOutputs(dataDirectory);
  cleanup.defer(() => removeOutputs(dataDirectory));

  const api = cleanup.use(await startListener(options.port, '--port'));
  const site =
    options.clientPort === undefined
      ? undefined
      : cleanup.use(await startListener(options.clientPort, '--client-port'));
  const issuer = cleanup.use(await listenAsIssuer(dataDirectory, identity, activity));
  const consoleListener = cleanup.use(await startListener(0));
  const clientUrl = site && `http://localhost:${site.port}`;
  const cloud = await startCloud({ data: dataDirectory, region, store, activity }, options, cleanup);
  const urls = {
    api: api.url,
    issuer: getIssuerUrl(identity),
    client: clientUrl ?? DEFAULT_CLIENT_URL,
    services: cloud.url,
  };

  async function deployProgram(): Promise<DeployedVersion> {
    const config = withLocalDefaults(readStackConfig(stack, options.config, root), urls.client);
    const recording = await (options.record ?? recordProgram)({
      root,
      stack,
      config,
      fallbackDirectory: join(dataDirectory, 'program'),
    });
    for (const warning of recording.warnings) activity.warn(warning);
    if (recording.components.length !== 1) {
      throw new UserError(
        `The program in this directory must create one TodoApi. To run the built-in one, add --built-in.`,
      );
    }
    const deployment = new Deployment(recording, region, urls, options.skip);
    const handlers = {
      api: createHttpGateway(deployment, cloud.lambda, activity),
      sockets: createWebSocketGateway(deployment, cloud, activity),
      issuer: createUserPoolHandler(deployment, identity, store, cloud.poolUsers),
    };
    await cloud.apply(deployment);
    const aws = { endpoint: cloud.url, accessKeyId: cloud.iam.operator.accessKeyId };
    return {
      ...handlers,
      deployment,
      outputs: v.parse(Outputs, { ...deployment.outputs, clientUrl, consoleUrl: consoleListener.url, aws }),
    };
  }

  const clientBuild = site || programBuildsClient(initialConfig) ? buildClient(options.onClientBuild) : undefined;
  // A build failure is reported below, or by the program's own build. This prevents an unhandled rejection until then.
  clientBuild?.catch(() => {});
  // Created before the first deployment, so that the console records that deployment's IAM denials.
  const consoleHandler = createConsoleHandler(cloud, activity, () => current);
  let current = await deployProgram();
  if (site && clientBuild) site.serve(createClientSiteHandler(await clientBuild, () => current.outputs));
  api.serve((request, response) => current.api(request, response));
  api.serveSockets((request, socket, head) => current.sockets(request, socket, head));
  issuer.serve((request, response) => current.issuer(request, response));
  consoleListener.serve(consoleHandler);
  await writeOutputs(dataDirectory, current.outputs);

  return {
    identity,
    cloud,
    get outputs() {
      return current.outputs;
    },
    get deployment() {
      return current.deployment;
    },
    async reload() {
      current = await deployProgram();
      await writeOutputs(dataDirectory, current.outputs);
    },
    [Symbol.asyncDispose]: () => cleanup.disposeAsync(),
  };
}

/**
 * Whether the program builds the app itself. The runtime then starts the build, so that it does not look like a hang.
 */
function programBuildsClient(config: Config): boolean {
  return String(config['todo-stack:hostClient']) === 'true' && !config['todo-stack:clientDirectory'];
}

function buildClient(onBuild: (() => void) | undefined): Promise<string> {
  return ensureClientBuilt(onBuild).catch((error: unknown) => {
    throw new UserError(`${getErrorMessage(error)}\nThe app did not build. --no-client runs the API without it.`);
  });
}

/** Adds the settings that a local run needs and a stack's file would omit. Keys in `config` take precedence. */
function withLocalDefaults(config: Config, clientUrl: string): Config {
  const production = String(config['todo-stack:production']) === 'true';
  return {
    'todo-stack:signUp': 'open',
    'todo-stack:email': { from: 'todo@example.com' },
    'todo-stack:sms': true,
    'todo-stack:callbackUrls': [...new Set([clientUrl, DEFAULT_CLIENT_URL])],
    ...(!production && { 'todo-stack:webhookAllowHosts': ['localhost', '127.0.0.1', '::1'] }),
    ...config,
  };
}
