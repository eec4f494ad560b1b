import { hash } from 'node:crypto';
import type { Reply } from '../../../platform/http/reply.ts';
import type { OpenApi } from './openapi.ts';

const START_SCRIPT = `
const viewer = document.querySelector('rapi-doc');
viewer.loadSpec(JSON.parse(document.getElementById('openapi').textContent));`;

/** The API reference as one page, which requests nothing but the API. `viewerScript` is the source of RapiDoc. */
export function createDocsReply(document: OpenApi, viewerScript: string): Reply {
  const scriptSources = [viewerScript, START_SCRIPT].map((script) => `'sha256-${hash('sha256', script, 'base64')}'`);
  // The server URL is relative, since the page may be served from another host name than the document's, and its
  // Content-Security-Policy allows only same-origin requests.
  const pageDocument = { ...document, servers: [{ url: '.' }] };
  return {
    statusCode: 200,
    headers: {
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': `default-src 'none'; script-src ${scriptSources.join(' ')}; style-src 'unsafe-inline'; connect-src 'self'; img-src data:; frame-ancestors 'none'`,
    },
    body: `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>todo-stack API</title><link rel="icon" href="data:,"></head>
<body><rapi-doc render-style="focused" color-scheme="system" theme="#4338ca" show-header="false" show-components="true"
  show-method-in-nav-bar="as-colored-text" allow-server-selection="false" schema-style="table"></rapi-doc>
<script type="application/json" id="openapi">${JSON.stringify(pageDocument).replaceAll('<', '\\u003c')}</script>
<script type="module">${viewerScript}</script>
<script type="module">${START_SCRIPT}</script></body></html>`,
  };
}
