import { createHash } from 'node:crypto';
import type { Cloud } from '../cloud/cloud.ts';
import type { Activity } from '../lib/activity.ts';
import { buildJsonResponse, type Handler, hasLoopbackHost } from '../lib/http.ts';
import { REFRESH_SCRIPT, renderConsolePage } from './page.ts';
import { type CurrentVersionGetter, trackConsoleState } from './state.ts';

const HEADERS = {
  'content-security-policy': `default-src 'none'; script-src 'sha256-${createHash('sha256').update(REFRESH_SCRIPT).digest('base64')}'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'; frame-ancestors 'none'`,
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

/** Serves the web console of the running stack. It is read-only, so it has no CSRF surface. */
export function createConsoleHandler(
  cloud: Cloud,
  activity: Activity,
  getCurrentVersion: CurrentVersionGetter,
): Handler {
  const getState = trackConsoleState(cloud, activity, getCurrentVersion);
  return async (request) => {
    const { headers, method, url } = request;
    const isCrossOrigin = (headers.origin ?? `http://${headers.host}`) !== `http://${headers.host}`;
    // Cross-site navigation is allowed, since the linking site cannot read the page.
    const isEmbedded =
      /^(cross|same)-site$/.test(String(headers['sec-fetch-site'])) && headers['sec-fetch-dest'] !== 'document';
    if (!hasLoopbackHost(request) || isCrossOrigin || isEmbedded)
      return buildJsonResponse(403, { message: 'Only this machine may open the console.' }, HEADERS);
    if (method === 'GET' && url === '/state.json') return buildJsonResponse(200, await getState(), HEADERS);
    if (method !== 'GET' || url !== '/') return buildJsonResponse(404, { message: 'Not Found' }, HEADERS);
    return {
      status: 200,
      headers: { ...HEADERS, 'content-type': 'text/html; charset=utf-8' },
      body: renderConsolePage(await getState()),
    };
  };
}
