import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { CognitoAdminApi } from '../cognito/admin-api.ts';
import { PoolUsers } from '../cognito/users.ts';
import { DynamoDb } from '../dynamodb/dynamodb.ts';
import { Engine } from '../dynamodb/engine.ts';
import { Journal } from '../dynamodb/journal.ts';
import { TtlIndex } from '../dynamodb/ttl-index.ts';
import { Iam } from '../iam/iam.ts';
import { applyInvocations } from '../lambda/invocations.ts';
import { type InvokeInterceptor, Lambda } from '../lambda/lambda.ts';
import { startTriggers } from '../lambda/triggers.ts';
import type { Activity } from '../lib/activity.ts';
import { startListener } from '../lib/http.ts';
import { Loop } from '../lib/loop.ts';
import { ROOT } from '../lib/root.ts';
import type { Store } from '../lib/store.ts';
import type { Deployment } from '../program/deployment.ts';
import { S3 } from '../s3/s3.ts';
import { createSesHandler } from '../ses/ses.ts';
import { Sns } from '../sns/sns.ts';
import { Sqs } from '../sqs/sqs.ts';
import { Ssm } from '../ssm/ssm.ts';
import { Connections } from '../websocket/connections.ts';
import { type CallInterceptor, createAwsEndpointHandler } from './aws-endpoint.ts';

/** On AWS an item may outlive its TTL by days. */
const EXPIRY_INTERVAL_MS = 1000;

export interface CloudOptions {
  /** The directory of the Pulumi project. Defaults to the built-in project. */
  root?: string;
  /** A DynamoDB engine on loopback to use in place of dynalite. */
  engineUrl?: string;
  onCall?: CallInterceptor;
  onInvoke?: InvokeInterceptor;
}

/** The emulated AWS services. They hold the state, and persist across reloads of the program. */
export interface Cloud {
  /** The endpoint of every service. */
  url: string;
  iam: Iam;
  lambda: Lambda;
  connections: Connections;
  sqs: Sqs;
  s3: S3;
  journal: Journal;
  engine: Engine;
  poolUsers: PoolUsers;
  /** Reconfigures the services to match `deployment`. */
  apply(deployment: Deployment): Promise<void>;
}

export async function startCloud(
  { data: dataDirectory, region, store, activity }: { data: string; region: string; store: Store; activity: Activity },
  { root, engineUrl, onCall, onInvoke }: CloudOptions,
  cleanup: AsyncDisposableStack,
): Promise<Cloud> {
  const engine = cleanup.use(
    engineUrl ? new Engine(engineUrl) : await Engine.startOnDisk(join(dataDirectory, 'dynamodb')),
  );
  const listener = cleanup.use(await startListener(0));
  const journal = await Journal.open(store, engine);
  const iam = new Iam(activity);
  const dynamodb = new DynamoDb(engine, journal, new TtlIndex(store), iam);
  const sqs = new Sqs(store, iam);
  const s3 = new S3(store, iam);
  const ssm = new Ssm(iam);
  const directories = { tasks: join(dataDirectory, 'functions'), sdkFrom: [root ?? ROOT, ROOT] };
  // Removes the unpacked archives that a killed runtime left behind.
  await rm(directories.tasks, { recursive: true, force: true });
  const lambda = new Lambda(iam, activity, listener.url, directories, onInvoke);
  const sns = new Sns(sqs, lambda, iam, activity);
  const connections = new Connections(iam);
  const poolUsers = await PoolUsers.open(store, dataDirectory);
  const cognito = new CognitoAdminApi(poolUsers, iam, activity);
  const servicesByName = { dynamodb, sqs, sns, s3, ssm, lambda, 'cognito-idp': cognito, 'execute-api': connections };
  const services = Object.entries(servicesByName).map(([name, { serve }]) => [name, serve]);
  listener.serve(
    createAwsEndpointHandler(
      iam,
      { ...Object.fromEntries(services), ses: createSesHandler(region, iam, activity) },
      onCall,
    ),
  );

  let backgroundTasks: AsyncDisposable[] = [];
  const disposeAll = async (disposables: AsyncDisposable[]): Promise<void> => {
    await Promise.all(disposables.map((disposable) => disposable[Symbol.asyncDispose]()));
  };
  // Disposed concurrently, since disposing a trigger waits for its invocation, which disposing `lambda` aborts.
  cleanup.defer(() => disposeAll([...backgroundTasks, lambda]));

  async function applyDeployment(deployment: Deployment): Promise<void> {
    // Tables are applied first: if they conflict with the data directory, the previous version must keep running.
    await dynamodb.apply(deployment);
    await disposeAll(backgroundTasks);
    for (const service of [iam, sqs, sns, s3, ssm, cognito, lambda]) await service.apply(deployment);
    await applyInvocations(deployment, lambda, store, activity);
    backgroundTasks = [
      startTriggers({ lambda, iam, activity, sqs, s3, journal }, deployment),
      new Loop(EXPIRY_INTERVAL_MS, () => dynamodb.deleteExpiredItems(), activity.warn),
      new Loop(EXPIRY_INTERVAL_MS, () => connections.closeExpired(), activity.warn),
    ];
  }
  return { url: listener.url, iam, lambda, connections, sqs, s3, journal, engine, poolUsers, apply: applyDeployment };
}
