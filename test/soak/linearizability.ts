import { setImmediate } from 'node:timers/promises';

/** The maximum number of failed requests, or steps of them, that a linearization may assume took effect. */
const MAX_ASSUMPTIONS = 10;

/**
 * Whether concurrent `requests` have a sequential order that is consistent with every response, with each request
 * taking effect at one instant between its `start` and `end`. This is Wing and Gong's search for a linearization.
 *
 * A request's `apply(state)` returns the next state, or undefined if its response is inconsistent with `state`. A
 * failed request has no `end`: it may take effect at any later time, or never. `steps` are the parts of a request that
 * makes several writes; each may happen any number of times before the request is applied.
 */
export async function isLinearizable(requests, initialState): Promise<boolean> {
  /** By search key, the largest `assumptionBudget` with which the search from there has failed. */
  const visited = new Map();

  async function searchOrder(pending, state, assumptionBudget) {
    if (assumptionBudget < 0) return false;
    const firstEnd = Math.min(...pending.map(({ end = Number.POSITIVE_INFINITY }) => end));
    if (firstEnd === Number.POSITIVE_INFINITY) return true;
    const searchKey = JSON.stringify([pending.map((request) => requests.indexOf(request)), state]);
    if (visited.get(searchKey) >= assumptionBudget) return false;
    visited.set(searchKey, assumptionBudget);
    // Concurrent moves can take a minute to linearize. Yield, so that other responses are read and timed meanwhile.
    await setImmediate();

    const candidates = pending.filter(({ start }) => start < firstEnd);
    const transitions = [
      ...candidates.map((request) => [request, pending.filter((other) => other !== request), request.apply(state)]),
      ...candidates.flatMap((request) => (request.steps ?? []).map((step) => [request, pending, step(state)])),
    ];
    for (const [{ end }, remaining, nextState] of transitions) {
      if (nextState && (await searchOrder(remaining, nextState, end ? assumptionBudget : assumptionBudget - 1)))
        return true;
    }
    return false;
  }

  // Iterative deepening: most failed requests had no effect, and trying all their possible effects would take hours.
  for (let assumptionBudget = 0; assumptionBudget <= MAX_ASSUMPTIONS; assumptionBudget++) {
    if (await searchOrder(requests, initialState, assumptionBudget)) return true;
  }
  return false;
}
