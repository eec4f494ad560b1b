import * as v from 'valibot';
import { UserError } from '../lib/errors.ts';
import { INERT_KINDS, SUPPORTED_KINDS } from './kinds.ts';
import type { Recording, Resource } from './monitor.ts';
import type { Properties } from './provider.ts';

export type Kind = keyof typeof SUPPORTED_KINDS;
export type Spec<K extends Kind> = v.InferOutput<(typeof SUPPORTED_KINDS)[K]> & { logicalName: string };

/** The local URLs that replace the AWS endpoints. */
export interface LocalUrls {
  api: string;
  issuer: string;
  client: string;
  services: string;
}

/** A recorded program, validated and with its AWS URLs rewritten to local ones. */
export class Deployment {
  readonly region: string;
  readonly outputs: Properties;
  readonly resources: { kind: string; logicalName: string; state: Properties; inert: boolean }[];

  /** `skipped` holds the logical names or types of resources that are to be left out. */
  constructor(recording: Recording, region: string, urls: LocalUrls, skipped: string[] = []) {
    const resources = withWebSocketKinds(recording.resources);
    const rewriteUrls = createUrlRewriter(resources, region, urls);
    const includedResources = resources.filter(
      ({ logicalName, type }) => !skipped.includes(logicalName) && !skipped.includes(type),
    );
    // Validates all resources first, so that no service applies a program that another service then rejects.
    const errors = includedResources.flatMap(validateResource);
    if (errors.length > 0)
      throw new UserError(
        [...errors, 'Change these, or leave a resource out with --skip NAME or --skip TYPE.'].join('\n'),
      );
    this.region = region;
    this.outputs = rewriteUrls({ ...recording.outputs, ...recording.components[0] });
    this.resources = includedResources.map(({ kind, logicalName, state, sourceMaps }) => {
      const inert = INERT_KINDS.includes(kind);
      return {
        kind,
        logicalName,
        inert,
        state: inert ? {} : { ...rewriteUrls(state), ...('code' in state && { sourceMaps }) },
      };
    });
  }

  getSpecs<K extends Kind>(kind: K): Spec<K>[] {
    return this.resources
      .filter((resource) => resource.kind === kind)
      .map(({ logicalName, state }) => ({ ...v.parse(SUPPORTED_KINDS[kind], state), logicalName }));
  }

  getSingleSpec<K extends Kind>(kind: K): Spec<K> {
    const [first, ...others] = this.getSpecs(kind);
    if (!first || others.length > 0) throw new UserError(`The local runtime needs exactly one ${kind}.`);
    return first;
  }
}

/** Changes the kind of a WebSocket API and its child resources from `apigatewayv2/*` to `websocket/*`. */
export function withWebSocketKinds(resources: Resource[]): Resource[] {
  const webSocketApiIds = resources.flatMap(({ state }) => (state.protocolType === 'WEBSOCKET' ? state.id : []));
  return resources.map((resource) => {
    const { kind, state } = resource;
    return webSocketApiIds.includes(state.apiId ?? state.id)
      ? { ...resource, kind: kind.replace('apigatewayv2', 'websocket') }
      : resource;
  });
}

function validateResource({ kind, type, logicalName, state }: Resource): string[] {
  const errorPrefix = `The local runtime cannot run ${logicalName} (${type})`;
  if (!isSupportedKind(kind))
    return INERT_KINDS.includes(kind) ? [] : [`${errorPrefix}: it has no such kind of resource.`];
  const { issues = [] } = v.safeParse(SUPPORTED_KINDS[kind], state, { message: formatDefaultAdvice });
  return issues.map((issue) => `${errorPrefix}: ${v.getDotPath(issue)}: ${issue.message}.`);
}

/** The validation message for a property whose schema has no custom message. */
function formatDefaultAdvice({ kind, type, expected, received, input }: v.BaseIssue<unknown>): string {
  if (input === undefined) return 'Set it, since nothing stands in for it here';
  if (['literal', 'picklist'].includes(type)) return `Use ${expected} in place of ${received}`;
  return kind === 'schema' ? `Give a value of the type ${expected}` : `Give a value that fits ${expected}`;
}

function isSupportedKind(kind: string): kind is Kind {
  return Object.hasOwn(SUPPORTED_KINDS, kind);
}

function createUrlRewriter(
  resources: Resource[],
  region: string,
  urls: LocalUrls,
): (properties: Properties) => Properties {
  const replacements: [from: string, to: string][] = [[`https://sqs.${region}.amazonaws.com`, urls.services]];
  for (const { kind, state } of resources) {
    if (kind === 'apigatewayv2/api') replacements.push([String(state.apiEndpoint), urls.api]);
    if (kind === 'websocket/api') {
      const endpoint = String(state.apiEndpoint);
      replacements.push([endpoint, urls.api.replace('http', 'ws')], [endpoint.replace('wss', 'https'), urls.services]);
    }
    if (kind === 'apigatewayv2/apiMapping') {
      replacements.push([`https://${state.domainName}/${state.apiMappingKey}`, `${urls.api}/${state.stage}`]);
    }
    if (kind === 'cloudfront/distribution') replacements.push([`https://${state.domainName}`, urls.client]);
    if (kind === 'cognito/userPool') replacements.push([`https://${state.endpoint}`, urls.issuer]);
    if (kind === 'cognito/userPoolDomain')
      replacements.push([`https://${state.domain}.auth.${region}.amazoncognito.com`, urls.issuer]);
  }
  return ({ code, ...properties }) => {
    const text = replacements.reduce((json, [from, to]) => json.replaceAll(from, to), JSON.stringify(properties));
    return { ...JSON.parse(text), ...(code !== undefined && { code }) };
  };
}
