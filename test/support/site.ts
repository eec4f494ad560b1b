import { createClientSiteHandler } from '../../local/src/client-site.ts';
import { startListener } from '../../local/src/lib/http.ts';

/**
 * Serves the app as the runtime does. A test may replace `directory` and `outputs`, or set `stall` or `fail` to make every
 * request hang or return 503.
 */
export async function startSite(directory, outputs) {
  const listener = await startListener(0);
  const site = {
    directory,
    outputs,
    stall: false,
    fail: false,
    url: `http://localhost:${listener.port}`,
    stop: listener[Symbol.asyncDispose],
  };
  listener.serve(async (request, response) => {
    if (site.fail) return { status: 503 };
    return site.stall
      ? new Promise(() => {})
      : createClientSiteHandler(site.directory, () => site.outputs)(request, response);
  });
  return site;
}

/** Returns `outputs` with `localhost` in place of 127.0.0.1, to simulate a change of the API's host name. */
export function withAlternateHost(outputs) {
  const replaceHost = (url) => url.replace('127.0.0.1', 'localhost');
  const { clientConfig, liveUrl } = outputs;
  return {
    ...outputs,
    liveUrl: replaceHost(liveUrl),
    clientConfig: { ...clientConfig, apiUrl: replaceHost(clientConfig.apiUrl) },
  };
}
