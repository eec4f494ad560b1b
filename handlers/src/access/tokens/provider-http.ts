import * as v from 'valibot';
import { type OutboundRequest, sendHttpRequest } from '../../platform/outbound.ts';

/** Discovery, introspection and a key fetch in sequence fit within API Gateway's ten-second timeout. */
const TIMEOUT_MS = 2000;

/** Returns the response body. An unexpected status means a provider outage, never an invalid token. */
export async function callProvider(
  url: string,
  { alsoAccept, ...request }: Pick<OutboundRequest, 'method' | 'headers' | 'body'> & { alsoAccept?: number } = {},
): Promise<string> {
  const response = await sendHttpRequest(new URL(url), { ...request, timeoutMs: TIMEOUT_MS, maxBytes: 1024 * 1024 });
  if (response.status !== 200 && response.status !== alsoAccept) throw new Error(`${url} answered ${response.status}`);
  return response.body.toString();
}

/** Replaces the parser's error, whose message could leak a token into the log. */
export function parseProviderResponse<S extends v.GenericSchema>(schema: S, body: string): v.InferOutput<S> {
  try {
    return v.parse(schema, JSON.parse(body));
  } catch {
    throw new Error("The provider's response does not match the expected schema");
  }
}

const DiscoveryDocument = v.object({
  issuer: v.string(),
  jwks_uri: v.optional(v.string()),
  introspection_endpoint: v.optional(v.string()),
});

export async function discoverEndpoint(
  issuer: string,
  endpoint: 'jwks_uri' | 'introspection_endpoint',
): Promise<string> {
  const document = parseProviderResponse(
    DiscoveryDocument,
    await callProvider(`${trimTrailingSlash(issuer)}/.well-known/openid-configuration`),
  );
  const url = document[endpoint];
  if (trimTrailingSlash(document.issuer) !== trimTrailingSlash(issuer))
    throw new Error(`The discovery document of ${issuer} has the issuer ${document.issuer}`);
  if (!url) throw new Error(`${issuer} publishes no ${endpoint}`);
  if (issuer.startsWith('https:') && !url.startsWith('https:'))
    throw new Error(`The ${endpoint} of ${issuer} is not https`);
  return url;
}

/** Issuers and configurations are inconsistent about the trailing slash. */
export function trimTrailingSlash(issuer: string): string {
  return issuer.endsWith('/') ? issuer.slice(0, -1) : issuer;
}
