import { resolve } from 'node:path';

/** A stub of the built app. */
export const clientDirectory = resolve('infra/test/fixtures/app');
const secret = 'a shared secret of more than thirty-two bytes';
const RELEASE_1_CONFIG = {
  production: true,
  auth: 'cognito',
  providers: [
    { name: 'keys', kind: 'jwks', issuer: 'https://tenant.example.com/', audience: 'todos' },
    { name: 'own', kind: 'secret', issuer: 'backend', audience: 'todos', secret },
    { name: 'opaque', kind: 'introspection', issuer: 'https://id.example.com', clientId: 'a', clientSecret: secret },
  ],
  callbackUrls: ['https://app.example.com'],
  authorizerCacheSeconds: 30,
  throttle: { rate: 10, burst: 20 },
  routeThrottle: { 'POST /imports': { rate: 1, burst: 5 } },
  plans: { free: { rate: 1, burst: 5, quota: 100, period: 'week' } },
  defaultPlan: 'free',
  corsOrigins: ['https://app.example.com'],
  archiveAfterDays: 7,
  historyDays: 90,
  logRetentionDays: 14,
  webhookAllowHosts: [],
  email: { from: 'todo@example.com', dailyCap: 5 },
  sms: { senderId: 'Todo', dailyCap: 5 },
  domain: { name: 'api.example.com', hostedZoneId: 'Z0123456789', trustStoreUri: 's3://trust/store.pem' },
  hostClient: true,
  clientDirectory,
  monitoring: true,
  alarmEmail: 'ops@example.com',
  monthlyBudget: 50,
  tracing: true,
};

const RELEASE_2_CONFIG = {
  ...RELEASE_1_CONFIG,
  signUp: 'closed',
  mfa: 'required',
  alarmTopicArn: 'arn:aws:sns:us-east-1:000000000000:pager',
  routes: { 'GET /hello': { handler: resolve('infra/test/fixtures/program/hello.ts'), scope: 'todos:read' } },
};

const RELEASE_3_CONFIG = {
  ...RELEASE_2_CONFIG,
  signInDays: 30,
  queueConcurrency: 4,
  live: true,
  events: { audit: { handler: resolve('infra/test/fixtures/program/hello.ts'), types: ['todo.created'] } },
};

/** A configuration that sets every key of a release, by release number. */
export const FULL_CONFIG_BY_RELEASE = { 1: RELEASE_1_CONFIG, 2: RELEASE_2_CONFIG, 3: RELEASE_3_CONFIG };
