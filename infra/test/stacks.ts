import { join } from 'node:path';
import { withWebSocketKinds } from '../../local/src/program/deployment.ts';
import { readStackConfig } from '../../local/src/program/stack-file.ts';
import { getRecording } from '../../test/support/recordings.ts';

export const SECRET = 'a shared secret of more than thirty-two bytes';

/** A stub of the built app, so that these tests need no client build. */
const clientDirectory = join(import.meta.dirname, 'fixtures/app');

export const ALL_SETTINGS_STACK = {
  stack: `AWS.cognito_${'a-very-long-name.'.repeat(6)}`.slice(0, 100),
  config: {
    'aws:region': 'ap-southeast-2',
    production: true,
    deletionProtection: true,
    auth: 'cognito',
    signUp: 'closed',
    mfa: 'optional',
    signInDays: 3650,
    admins: ['root@example.com'],
    callbackUrls: ['https://app.example.com'],
    authorizerCacheSeconds: 3600,
    corsOrigins: ['https://app.example.com'],
    queueConcurrency: 20,
    live: true,
    throttle: { rate: 50, burst: 100 },
    plans: { free: { rate: 1, burst: 5, quota: 100, period: 'week' } },
    defaultPlan: 'free',
    archiveAfterDays: 7,
    historyDays: 90,
    logRetentionDays: 14,
    routes: {
      'GET /hello': {
        handler: join(import.meta.dirname, 'fixtures/program/hello.ts'),
        scope: 'todos:read',
        environment: { TOKEN: SECRET },
      },
    },
    events: {
      'a-name-of-the-most-chars': {
        handler: join(import.meta.dirname, 'fixtures/program/hello.ts'),
        types: ['todo.completed'],
        todos: 'write',
        timeout: 900,
      },
    },
    routeThrottle: { 'POST /imports': { rate: 1, burst: 5 } },
    providers: [
      { name: 'auth0', kind: 'jwks', issuer: 'https://tenant.example.com/', audience: 'todos' },
      { name: 'b'.repeat(40), kind: 'secret', issuer: 'backend', audience: 'todos', secret: SECRET },
      {
        name: 'opaque',
        kind: 'introspection',
        issuer: 'https://id.example.com',
        clientId: 'api',
        clientSecret: SECRET,
      },
    ],
    email: { from: 'todo@example.com' },
    sms: { senderId: 'Todo' },
    domain: { name: 'api.example.com', hostedZoneId: 'Z0123456789', trustStoreUri: 's3://trust/store.pem' },
    hostClient: true,
    clientDirectory,
    monitoring: true,
    alarmEmail: 'ops@example.com',
    monthlyBudget: 50,
    tracing: true,
  },
};

const issuer = 'https://cognito-idp.eu-west-1.amazonaws.com/eu-west-1_abc';
const EXTERNAL_POOL_PROVIDER = { name: 'pool', kind: 'jwks', issuer, audience: 'app', clientId: 'app' };

export const STACKS = {
  dev: { config: readStackConfig('dev') },
  prod: { stack: 'prod', config: readStackConfig('prod', { clientDirectory }) },
  ownPool: { config: { auth: 'external', providers: [EXTERNAL_POOL_PROVIDER], hostClient: true, clientDirectory } },
  everything: ALL_SETTINGS_STACK,
  preview: { ...ALL_SETTINGS_STACK, preview: true },
};

/** Returns the recorded resources of `STACKS[name]`, with query helpers. */
export async function loadRecordedStack(name) {
  return inspectRecording(await getRecording(STACKS[name]));
}

export function inspectRecording({ resources, outputs, warnings }) {
  const all = (kind) => withWebSocketKinds(resources).filter((resource) => resource.kind === kind);
  const find = (kind, key, value) => all(kind).find(({ state }) => state[key] === value);
  const byUrn = new Map(resources.map((resource) => [resource.urn, resource]));
  function dependsOn(resource, other) {
    const ancestorUrns = new Set(resource.dependencies);
    for (const urn of ancestorUrns) for (const next of byUrn.get(urn).dependencies) ancestorUrns.add(next);
    return ancestorUrns.has(other.urn);
  }
  const getRolePolicy = (lambda) =>
    find('iam/rolePolicy', 'role', find('iam/role', 'arn', lambda.state.role).state.name);
  const getStatements = ({ state }) => JSON.parse(state.policy).Statement;
  const getStates = (kind) => all(kind).map(({ state }) => state);
  return { resources, outputs, warnings, all, getStates, find, dependsOn, getRolePolicy, getStatements };
}
