import type * as aws from '@pulumi/aws';
import * as pulumi from '@pulumi/pulumi';
import {
  type ClientConfig,
  COMPONENT_TYPE,
  formatRouteKey,
  type RedriveTargets,
  STAGE,
  type StorageTargets,
} from '@todo-stack/shared-types';
import { createAuthorizer } from './api/authorizer.ts';
import { createApiMapping, createDomain } from './api/domain.ts';
import { createEndpoints } from './api/functions.ts';
import { createGatewayAuthorizers, createGatewayRoutes, createHttpApi, getAllowedOrigins } from './api/gateway.ts';
import { createLiveApi } from './api/live.ts';
import { createOwnRoutes } from './api/own-routes.ts';
import { createAccessLogGroup, createStage } from './api/stage.ts';
import { createEventPipeline } from './background/events.ts';
import { createJobPipeline } from './background/jobs.ts';
import { createOwnEventConsumers } from './background/own-events.ts';
import { createReplayer } from './background/replay.ts';
import { createChangeGuards } from './change-guards.ts';
import { publishClient } from './client-hosting.ts';
import type { TodoFunction } from './common/function.ts';
import { createScope, parseArn, resolveAfterCreation } from './common/scope.ts';
import { createStorage } from './common/storage.ts';
import { createFrontend } from './frontend.ts';
import { createBudget } from './operations/budget.ts';
import { createMonitoring } from './operations/monitoring.ts';
import { createPeopleFunction, inviteAdmins } from './people.ts';
import type { TodoApiArgs } from './settings/args.ts';
import { isLiveEnabled, isMonitoringEnabled } from './settings/schema.ts';
import { validateSettings } from './settings/validate.ts';

/** The component's name prefixes every resource name, so it must satisfy the strictest AWS naming rule. */
const NAME_PATTERN = /^(?!aws|ssm)[a-z][a-z\d-]{0,23}$/i;

const OUTPUT_NAMES = [
  'apiUrl',
  'issuer',
  'clientId',
  'userPoolId',
  'liveUrl',
  'clientUrl',
  'clientConfig',
  'domainTarget',
  'topicArn',
  'tableName',
  'dashboardUrl',
  'alarmTopicArn',
  'redrive',
  'storage',
] as const;

const RESOURCE_PROPERTIES = [
  'api',
  'stage',
  'authorizer',
  'table',
  'archiveTable',
  'functions',
  'roles',
  'userPool',
  'userPoolClient',
  'topic',
  'alarmTopic',
] satisfies (keyof TodoApi)[];

/**
 * A multi-user todo API: HTTP API, functions, tables, sign-in, events and deliveries.
 *
 * @example
 * const todo = new TodoApi('todo', { corsOrigins: ['https://app.example.com'] });
 * export const { apiUrl } = todo;
 */
export class TodoApi extends pulumi.ComponentResource {
  /** The API's URL, with its stage and no trailing slash. It is known once the API answers there. */
  readonly apiUrl: pulumi.Output<string>;
  /** The OIDC issuer with which apps sign in, if there is one. */
  readonly issuer: pulumi.Output<string> | undefined;
  /** The public client with which apps sign in, if there is one. */
  readonly clientId: pulumi.Output<string> | undefined;
  /** Set under `auth: cognito`. */
  readonly userPoolId: pulumi.Output<string> | undefined;
  /** Where sockets are opened, with `live`. A security policy for the app must allow its origin. */
  readonly liveUrl: pulumi.Output<string> | undefined;
  /** The app's URL, with `hostClient`. */
  readonly clientUrl: pulumi.Output<string> | undefined;
  /** The app's `config.json`, for hosting it elsewhere. */
  readonly clientConfig: pulumi.Output<ClientConfig>;
  /** The host at which `domain.name` must point. */
  readonly domainTarget: pulumi.Output<string> | undefined;
  /** The SNS topic that gets every event. */
  readonly topicArn: pulumi.Output<string>;
  /** The main table. */
  readonly tableName: pulumi.Output<string>;
  /** Set with `monitoring`. */
  readonly dashboardUrl: pulumi.Output<string> | undefined;
  /** The SNS topic that gets the alarms, with `monitoring`. */
  readonly alarmTopicArn: pulumi.Output<string> | undefined;
  /** The region, queues, function and bucket that `todo-stack redrive` uses. */
  readonly redrive: pulumi.Output<RedriveTargets>;
  /** The region, tables and buckets that `todo-stack dump` and `load` use. */
  readonly storage: pulumi.Output<StorageTargets>;

  readonly api: aws.apigatewayv2.Api;
  readonly stage: aws.apigatewayv2.Stage;
  /** The authorizer of all routes but the feeds and MCP, unless `auth` is `none`. It checks no scope, and counts nothing. */
  readonly authorizer: aws.apigatewayv2.Authorizer | undefined;
  readonly table: aws.dynamodb.Table;
  readonly archiveTable: aws.dynamodb.Table;
  /** Our functions by name, like `api`, your `routes` by their keys, like `GET /notes`, and your `events` as `on-NAME`. */
  readonly functions: Record<string, aws.lambda.Function>;
  /** The role of each function, under the same keys. */
  readonly roles: Record<string, aws.iam.Role>;
  /** Set under `auth: cognito`. */
  readonly userPool: aws.cognito.UserPool | undefined;
  /** The app's client in the user pool. */
  readonly userPoolClient: aws.cognito.UserPoolClient | undefined;
  /** The SNS topic that gets every event. */
  readonly topic: aws.sns.Topic;
  /** Set with `monitoring`, unless `alarmTopicArn` names another. */
  readonly alarmTopic: aws.sns.Topic | undefined;

  constructor(name: string, args: TodoApiArgs = {}, options?: pulumi.ComponentResourceOptions) {
    if (!NAME_PATTERN.test(name)) {
      throw new pulumi.RunError(
        `TodoApi "${name}": the name must be 1 to 24 letters, digits or "-", starting with a letter but not "aws" or "ssm".`,
      );
    }
    const settings = validateSettings(args, `TodoApi "${name}": `);
    super(COMPONENT_TYPE, name, {}, options);
    const scope = createScope(this, name, settings);

    createChangeGuards(scope);
    const storage = createStorage(scope);
    const { table, archive: archiveTable } = storage;
    const { region } = parseArn(table.arn);
    const domain = settings.domain && createDomain(scope, settings.domain);
    const live = isLiveEnabled(settings) ? createLiveApi(scope, table) : undefined;
    const liveUrl = live?.urls.socketUrl;
    const { userPool, userPoolClient, poolClient, signIn, signInResources, site } = createFrontend(
      scope,
      region,
      domain,
      liveUrl,
    );
    const origins = getAllowedOrigins(scope, site?.url);
    const api = createHttpApi(scope, origins, domain?.resources ?? []);
    // The stage depends on the functions, so the URL that they receive must not depend on the stage.
    const url = pulumi.interpolate`${domain?.origin ?? api.apiEndpoint}/${STAGE}`;

    const jobs = createJobPipeline(scope, storage, url, live);
    const { topic, readers, ...events } = createEventPipeline(scope, storage, jobs, url, live);
    const authorizer = settings.auth === 'none' ? undefined : createAuthorizer(scope, table, poolClient);
    const gatewayAuthorizers = authorizer && createGatewayAuthorizers(scope, api, authorizer);
    const parts = { table, archiveTable, topic, userPool };
    const { endpoints: ownEndpoints, reference } = createOwnRoutes(scope, parts, url);
    const ownEventConsumers = createOwnEventConsumers(scope, parts, url);
    const people = createPeopleFunction(scope, table, url, userPool);
    const builtInEndpoints = createEndpoints(
      scope,
      storage,
      url,
      origins,
      readers.map(({ mapping }) => mapping),
      live,
      reference,
      people,
    );
    const accessLogGroup = createAccessLogGroup(scope);
    const stage = createStage(
      scope,
      api,
      createGatewayRoutes(scope, api, [...builtInEndpoints, ...ownEndpoints], gatewayAuthorizers),
      accessLogGroup,
    );
    // By the time of the stage, the sign-in works and the role's policy has had time to propagate.
    inviteAdmins(scope, people, [stage, ...signInResources]);

    const consumers = [...events.consumers, ...ownEventConsumers];
    const replayer = createReplayer(scope, storage, { readers, consumers, jobQueues: jobs.queues });
    const queues = [...consumers.map(({ workQueue }) => workQueue), ...jobs.queues];
    const builtInFunctions = [
      authorizer ?? [],
      builtInEndpoints.map(({ handler }) => handler),
      live?.connect ?? [],
      events.functions,
      jobs.functions,
      replayer,
    ].flat();
    const functions = new Map<string, TodoFunction>(
      builtInFunctions.map((builtInFunction) => [builtInFunction.name, builtInFunction]),
    );
    for (const { route, handler } of ownEndpoints) functions.set(formatRouteKey(route), handler);
    for (const { handler } of ownEventConsumers) functions.set(handler.name, handler);
    const monitoring = isMonitoringEnabled(settings)
      ? createMonitoring(scope, {
          region,
          stage,
          accessLogGroup,
          liveStage: live?.stage,
          functions: [...functions.values()],
          queues,
          readers,
          replayer,
        })
      : undefined;
    if (settings.monthlyBudget && settings.alarmEmail) createBudget(scope, settings.monthlyBudget, settings.alarmEmail);

    this.api = api;
    this.stage = stage;
    this.authorizer = gatewayAuthorizers?.header.authorizer;
    this.table = table;
    this.archiveTable = archiveTable;
    this.functions = Object.fromEntries([...functions].map(([key, { lambda }]) => [key, lambda]));
    this.roles = Object.fromEntries([...functions].map(([key, { role }]) => [key, role]));
    this.userPool = userPool;
    this.userPoolClient = userPoolClient;
    this.topic = topic;
    this.alarmTopic = monitoring?.topic;
    // A program that exports the whole component would otherwise copy every resource into its stack's outputs.
    for (const property of RESOURCE_PROPERTIES) Object.defineProperty(this, property, { enumerable: false });

    this.apiUrl = resolveAfterCreation(domain ? [createApiMapping(scope, domain, stage)] : [stage], url);
    this.liveUrl = liveUrl;
    this.issuer = signIn.issuer;
    this.clientId = signIn.clientId;
    this.userPoolId = userPool?.id;
    this.clientConfig = pulumi.all([this.apiUrl, signIn.config]).apply(([apiUrl, rest]) => ({ apiUrl, ...rest }));
    this.clientUrl = site && pulumi.output(publishClient(scope, site, this.clientConfig).then(() => site.url));
    this.domainTarget = domain?.name.domainNameConfiguration.targetDomainName;
    this.topicArn = topic.arn;
    this.tableName = table.name;
    this.dashboardUrl = monitoring?.dashboardUrl;
    this.alarmTopicArn = monitoring?.topicArn;
    this.redrive = pulumi.output({
      region,
      queues: queues.map((workQueue) => ({
        name: workQueue.name,
        url: workQueue.queue.url,
        deadLetterUrl: workQueue.deadLetters.url,
      })),
      replayerName: replayer.lambda.name,
      failedBatchBucket: storage.failedBatches.bucket,
    });
    const buckets: Record<string, pulumi.Output<string>> = { imports: storage.imports.bucket };
    this.storage = pulumi.output({
      region,
      tables: { table: table.name, archive: archiveTable.name },
      buckets,
    });
    this.registerOutputs(this.outputs);
  }

  /** The outputs that are set, for exporting from a stack. Pulumi warns about one that is undefined. */
  get outputs(): Record<string, pulumi.Output<unknown>> {
    return Object.fromEntries(OUTPUT_NAMES.flatMap((name) => (this[name] ? [[name, this[name]]] : [])));
  }
}
