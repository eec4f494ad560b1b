import { readFile } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { buildClientSecurityPolicy } from '@todo-stack/shared-types';
import { contentType } from 'mime-types';
import { buildJsonResponse, type Handler } from './lib/http.ts';
import type { Outputs } from './lib/outputs-file.ts';

/** Serves the built app with the same content security policy as CloudFront. */
export function createClientSiteHandler(buildDirectory: string, getOutputs: () => Outputs): Handler {
  return async (request) => {
    const { clientConfig: config, liveUrl } = getOutputs();
    const headers = {
      'content-security-policy': buildClientSecurityPolicy([
        config.apiUrl,
        liveUrl,
        config.issuer,
        config.signInOrigin,
        config.logoutUrl,
      ]),
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
      'cache-control': 'no-cache',
    };
    // Parsing resolves any "..", and the path is not decoded afterwards.
    const { pathname } = new URL(`http://site${request.url}`);
    if (pathname === '/config.json') return buildJsonResponse(200, config, headers);
    // As on CloudFront, a path that matches no file is a client-side route, and gets index.html.
    const body = extname(pathname) ? await readFile(join(buildDirectory, pathname)).catch(() => undefined) : undefined;
    return {
      status: 200,
      headers: {
        ...headers,
        'content-type': contentType(body ? basename(pathname) : 'html') || 'application/octet-stream',
      },
      body: body ?? (await readFile(join(buildDirectory, 'index.html'))),
    };
  };
}
