import { formatRouteKey, routes, USER_POOL_PROVIDER } from '@todo-stack/shared-types';
import { normalizeRouteKey } from './route-schema.ts';
import { getCallbackUrls, getDefaultPlanName, isSingleThrottle, type Settings } from './schema.ts';
import { formatSuggestion } from './values.ts';

export type SettingError = [key: string, message: string];

/** Finds conflicts between individually valid settings. An unresolved Pulumi input is checked when it resolves. */
export function findSettingConflicts(settings: Settings): SettingError[] {
  return [
    ...findGeneralConflicts(settings),
    ...findProviderConflicts(settings),
    ...findRouteConflicts(settings),
    ...findProductionConflicts(settings),
  ];
}

function* findRouteConflicts(settings: Settings): Generator<SettingError> {
  const routeKeys = Object.values(routes).map((route) => formatRouteKey(route));
  for (const key of Object.keys(settings.routes ?? {})) {
    const duplicateKey = routeKeys.find((existing) => normalizeRouteKey(existing) === normalizeRouteKey(key));
    if (duplicateKey) yield [`routes.${key}`, `is taken by ${duplicateKey}. Choose another path.`];
    const conflictingKey = duplicateKey
      ? undefined
      : routeKeys.find((existing) => hasPathVariableConflict(key, existing));
    if (conflictingKey) yield [`routes.${key}`, `must name its variables as ${conflictingKey} does.`];
    routeKeys.push(key);
  }
  for (const key of isSingleThrottle(settings.routeThrottle) ? [] : Object.keys(settings.routeThrottle)) {
    if (!routeKeys.includes(key)) yield [`routeThrottle.${key}`, `is not a route. ${formatSuggestion(key, routeKeys)}`];
  }
}

/** API Gateway allows only one variable name at each node of the path tree. */
function hasPathVariableConflict(key: string, otherKey: string): boolean {
  const [segments, otherSegments] = [key.split('/').slice(1), otherKey.split('/').slice(1)];
  const firstDifferenceIndex = segments.findIndex((segment, index) => segment !== otherSegments[index]);
  return [segments[firstDifferenceIndex], otherSegments[firstDifferenceIndex]].every((segment) =>
    segment?.startsWith('{'),
  );
}

function* findGeneralConflicts(settings: Settings): Generator<SettingError> {
  const { auth, plans, domain, hostClient, alarmEmail } = settings;
  const callbackUrls = getCallbackUrls(settings);
  if (!Object.hasOwn(plans, getDefaultPlanName(settings))) {
    yield ['defaultPlan', `must name one of the plans: ${Object.keys(plans).join(', ') || 'there are none'}.`];
  }
  if (auth === 'cognito' && !hostClient && Array.isArray(callbackUrls) && callbackUrls.length === 0) {
    yield ['callbackUrls', 'must hold a URL for the sign-in to return to. Add one, or set hostClient.'];
  }
  if (auth !== 'cognito' && (settings.mfa ?? 'off') !== 'off') {
    yield ['mfa', 'is a setting of the user pool, and there is none. Require it at your provider.'];
  }
  if (auth !== 'cognito' && settings.admins?.length) {
    yield ['admins', "is a setting of the user pool, and there is none. Use a provider's adminClaim."];
  }
  if (domain?.keepDefaultEndpoint && domain.trustStoreUri) {
    yield ['domain.keepDefaultEndpoint', 'would be a way round mutual TLS. Remove it, or trustStoreUri.'];
  }
  if (domain && !domain.certificateArn && !domain.hostedZoneId) {
    yield ['domain', 'needs certificateArn, or hostedZoneId so that a certificate can be issued.'];
  }
  if (domain && !domain.trustStoreUri && (domain.trustStoreVersion || domain.ownershipCertificateArn)) {
    yield ['domain.trustStoreUri', 'is required with trustStoreVersion or ownershipCertificateArn.'];
  }
  if (settings.clientDirectory && !hostClient)
    yield ['clientDirectory', 'has no effect. Set hostClient, or remove it.'];
  if (settings.alarmTopicArn && settings.monitoring === false) {
    yield ['alarmTopicArn', 'gets no alarms. Set monitoring, or remove it.'];
  }
  if (settings.monthlyBudget && !alarmEmail) yield ['monthlyBudget', 'has nobody to warn. Set alarmEmail.'];
}

function* findProviderConflicts({ auth, providers, hostClient }: Settings): Generator<SettingError> {
  if (auth === 'external' && providers.length === 0) yield ['providers', 'must not be empty under auth: external.'];
  if (auth === 'none' && providers.length > 0) {
    yield ['providers', 'are never asked under auth: none. Remove them, or change auth.'];
  }
  if (
    auth === 'external' &&
    hostClient &&
    !providers.some((provider) => provider.kind === 'jwks' && provider.clientId)
  ) {
    yield ['providers', 'must hold a jwks provider with a clientId, for the hosted app to sign in with.'];
  }
  const names = new Set(auth === 'cognito' ? [USER_POOL_PROVIDER] : []);
  const prefixes: string[] = [];
  for (const [index, provider] of providers.entries()) {
    const key = `providers[${index}]`;
    if (names.has(provider.name)) yield [`${key}.name`, 'is taken. Give each provider a name of its own.'];
    names.add(provider.name);
    if (provider.adminValue && !provider.adminClaim) yield [`${key}.adminClaim`, 'is required with adminValue.'];
    if (provider.kind !== 'introspection') continue;
    const { tokenPrefix: prefix = '' } = provider;
    if (
      prefixes.some((existing) =>
        prefix && existing ? prefix.startsWith(existing) || existing.startsWith(prefix) : prefix === existing,
      )
    ) {
      yield [`${key}.tokenPrefix`, "must tell this provider's tokens from the others', or they would be sent to both."];
    }
    prefixes.push(prefix);
  }
}

function* findProductionConflicts(settings: Settings): Generator<SettingError> {
  if (!settings.production) return;
  if (!settings.deletionProtection) {
    yield ['deletionProtection', 'cannot be false in production. To destroy the stack, also set production to false.'];
  }
  if (settings.auth === 'none') yield ['auth', 'cannot be none in production. Use cognito or external.'];
  if ([settings.corsOrigins].flat().some((origin) => typeof origin === 'string' && origin.includes('*'))) {
    yield ['corsOrigins', "cannot be a wildcard in production, and is by default. List your apps' origins, or []."];
  }
  if (settings.webhookAllowHosts.length > 0) yield ['webhookAllowHosts', 'must be empty in production.'];
  for (const [index, provider] of settings.providers.entries()) {
    for (const [key, value] of Object.entries(provider)) {
      if (/^issuer$|(Ur[il]|Origin)$/.test(key) && typeof value === 'string' && value.startsWith('http:')) {
        yield [`providers[${index}].${key}`, 'must be https in production.'];
      }
    }
  }
}
