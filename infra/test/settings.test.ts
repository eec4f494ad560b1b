import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import { isLiveEnabled, Settings } from '../src/settings/schema.ts';
import { validateSettings } from '../src/settings/validate.ts';

const jwks = { name: 'id', kind: 'jwks', issuer: 'https://id.example.com', audience: 'todos' };
const opaque = { kind: 'introspection', issuer: 'https://id.example.com', clientId: 'a', clientSecret: 'b' };
const route = { handler: 'a.ts', scope: 'todos:read' };
const domain = { name: 'api.example.com', hostedZoneId: 'Z1' };
const production = { production: true, corsOrigins: [], hostClient: true };

describe('the settings', () => {
  it('have live changes on, unless they would bypass mutual TLS', () => {
    const mutualTls = { domain: { ...domain, trustStoreUri: 's3://a/b' } };
    const cases = [{}, { domain }, { live: false }, mutualTls, { ...mutualTls, live: true }];
    expect(cases.map((args) => isLiveEnabled(validateSettings(args, '')))).to.eql([true, true, false, false, true]);
  });

  const INVALID_SETTINGS = [
    [{ throtle: {} }, 'throtle is not a known key. Did you mean "throttle"?'],
    [{ throttle: { rate: 5 } }, 'throttle.burst is required.'],
    [{ throttle: { rate: 0, burst: 1 } }, 'throttle.rate must be a number from'],
    [{ routeThrottle: { 'GET /todo': { rate: 1, burst: 1 } } }, 'Did you mean "GET /todos"?'],
    [{ auth: 'Cognito' }, 'auth must be one of cognito, external, none.'],
    [{ admins: ['root'] }, 'admins[0] must be an e-mail address'],
    [{ auth: 'none', admins: ['root@example.com'] }, 'admins is a setting of the user pool'],
    [{ auth: 'external' }, 'providers must not be empty'],
    [{ authorizerCacheSeconds: 3601 }, 'authorizerCacheSeconds must be a whole number from 0 to 3600.'],
    [{ logRetentionDays: 31 }, 'logRetentionDays must be one of 1, 3,'],
    [{ defaultPlan: 'gold' }, 'defaultPlan must name one of the plans: standard.'],
    [{ corsOrigins: ['capacitor://localhost'] }, 'corsOrigins[0] must be'],
    [{ corsOrigins: ['https://example.com/'] }, 'no path or trailing slash'],
    [{ callbackUrls: ['http://example.com'] }, 'callbackUrls[0] must be'],
    [{ providers: [{ ...jwks, kind: 'oidc' }] }, 'providers[0].kind must be one of'],
    [{ providers: [{ ...jwks, jwksUrl: 'x' }] }, 'providers[0].jwksUrl is not a known key. Did you mean "jwksUri"?'],
    [{ providers: [{ ...jwks, algorithms: ['none'] }] }, 'providers[0].algorithms[0] must be one of'],
    [{ providers: [{ ...jwks, name: 'cognito' }] }, 'providers[0].name is taken'],
    [
      {
        providers: [
          { ...opaque, name: 'a' },
          { ...opaque, name: 'b' },
        ],
      },
      'providers[1].tokenPrefix must tell',
    ],
    [{ domain: { name: 'api.example.com' } }, 'domain needs certificateArn, or hostedZoneId'],
    [{ domain: { ...domain, keepDefaultEndpoint: true, trustStoreUri: 's3://a/b' } }, 'a way round mutual TLS'],
    [{ mfa: 'sms' }, 'mfa must be one of off, optional, required.'],
    [{ auth: 'external', providers: [jwks], mfa: 'required' }, 'mfa is a setting of the user pool'],
    [{ alarmTopicArn: 'alarms' }, 'alarmTopicArn must be the ARN'],
    [{ routes: { '/notes': route } }, 'routes./notes must be named by a method'],
    [{ routes: { 'GET /search': route } }, 'is taken by GET /search.'],
    [{ routes: { 'GET /todos/{name}': route } }, 'is taken by GET /todos/{id}.'],
    [{ routes: { 'GET /todos/{todo}/notes': route } }, 'must name its variables as GET /todos/{id} does.'],
    [{ routes: { 'GET /feeds/notes': route } }, 'cannot be under /feeds/'],
    [{ routes: { 'GET /notes': { handler: 'a.ts' } } }, 'routes.GET /notes.scope is required.'],
    [{ routes: { 'GET /notes': { ...route, scope: 'public', role: 'owner' } } }, 'role has no effect'],
    [{ routes: { 'GET /notes': { ...route, environment: { AWS_REGION: 'x' } } } }, 'AWS_REGION is set by Lambda'],
    [
      { routes: { 'GET /notes': { ...route, grants: [{ actions: ['Query'], resources: ['*'] }] } } },
      'with its service',
    ],
    [{ routes: { 'GET /notes': { ...route, scope: 'public', todos: 'read' } } }, 'todos needs a caller'],
    [{ routes: { 'GET /notes': { ...route, openApi: { summary: 'A', body: {} } } } }, 'body must be a valibot schema'],
    [{ events: { audit: { handler: 'a.ts', types: ['completed'] } } }, 'events.audit.types[0] must be one of todo.'],
    [{ events: { 'a-dead': { handler: 'a.ts', types: ['todo.created'] } } }, 'events.a-dead must be named with'],
    [{ monthlyBudget: 10 }, 'Set alarmEmail.'],
    [{ production: true }, 'corsOrigins cannot be a wildcard in production'],
    [{ ...production, deletionProtection: false }, 'deletionProtection cannot be false in production'],
    [{ production: true, corsOrigins: [] }, 'callbackUrls must hold a URL'],
    [{ ...production, auth: 'none' }, 'auth cannot be none in production'],
    [{ ...production, webhookAllowHosts: ['localhost'] }, 'webhookAllowHosts must be empty in production'],
    [{ ...production, providers: [{ ...jwks, issuer: 'http://id.example.com' }] }, 'providers[0].issuer must be https'],
  ];
  for (const [settings, message] of INVALID_SETTINGS) {
    it(`name the key and the fix for ${JSON.stringify(settings).slice(0, 100)}`, () => {
      expect(() => validateSettings(settings, '')).to.throw(message);
    });
  }

  it('refuse a short secret without quoting it', () => {
    const validateShortSecret = () =>
      validateSettings({ providers: [{ ...jwks, kind: 'secret', secret: 'hunter2' }] }, '');
    expect(validateShortSecret).to.throw(/^(?!.*hunter2)providers\[0\].secret must be at least 32 bytes/);
  });

  it('are all in the manual', () => {
    const manual = readFileSync('docs/configuration.md', 'utf8');
    expect(Object.keys(Settings.entries).filter((key) => !manual.includes(`\`${key}\``))).to.eql([]);
  });
});
