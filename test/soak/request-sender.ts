import { expect } from 'chai';

/** API Gateway's integration timeout. */
const TIMEOUT_MS = 30_000;

/**
 * Creates `tryRequest`, which sends one request while faults are injected. It returns the response, or undefined on
 * failure, after asserting that the request ended within `TIMEOUT_MS` and that the faults explain any failure.
 * `recordOutcome` is called with each request's outcome.
 */
export function createRequestSender({ waitForRuntime, wasKilled, recordOutcome }) {
  return async (api, method, path, body = undefined, headers = {}) => {
    await waitForRuntime();
    const startTime = Date.now();
    const response = await api.call(method, path, body, headers).catch((error) => {
      if (!wasKilled(startTime)) throw error;
    });
    const outcome = !response
      ? 'cut off by a restart'
      : response.status < 500
        ? 'as expected'
        : `answered ${response.status}`;
    expect(Date.now() - startTime, `the time of ${method} ${path}, ${outcome}`).to.be.below(TIMEOUT_MS);
    recordOutcome(outcome);
    if (!response || response.status < 500) return response;
    // A killed function produces only the gateway's own 500 body. A 500 from the API's code would be a bug.
    if (response.status === 500) expect(response.body).to.eql({ message: 'Internal Server Error' });
    else expect(response.body, `${method} ${path}`).to.include({ status: 503, code: 'unavailable' });
    return undefined;
  };
}
