import ipaddr from 'ipaddr.js';

/** Whether an IP address is on the public internet, and not private, loopback, link-local, reserved or a tunnel. */
export function isPublicAddress(address: string): boolean {
  if (!ipaddr.isValid(address)) return false;
  const parsed = ipaddr.process(address);
  return parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(ipaddr.parseCIDR('2000::/3')));
}

function normalizeHostname(url: URL): string {
  return url.hostname.replace(/^\[|\]$|\.$/g, '');
}

/** Whether the operator has exempted a URL's host, or its host and port, from the public-https rule. */
export function isAllowlistedHost(url: URL, allowHosts: readonly string[]): boolean {
  return allowHosts.some((host) => [normalizeHostname(url), url.hostname, url.host].includes(host.toLowerCase()));
}

/** Returns an error message if `address` is not an allowed URL. A host name is checked again after DNS resolution. */
export function validateWebhookUrl(address: string, allowHosts: readonly string[]): string | undefined {
  const url = URL.parse(address);
  if (!url || !['https:', 'http:'].includes(url.protocol)) return 'must be an https URL';
  if (url.username || url.password) return 'must not hold a user name or password';
  if (isAllowlistedHost(url, allowHosts)) return undefined;
  if (url.protocol !== 'https:') return 'must be an https URL';
  const host = normalizeHostname(url);
  const isPublic = ipaddr.isValid(host)
    ? isPublicAddress(host)
    : host.includes('.') && !/\.(localhost|local|internal)$/.test(host);
  return isPublic ? undefined : 'must be a public address';
}
