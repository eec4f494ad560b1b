import { expect } from 'chai';
import {
  computeNextBreakerState,
  getRetryDelay,
  INITIAL_BREAKER_STATE,
  MAX_PENDING_MS,
  parseRetryAfter,
} from '../../src/features/notifications/deliveries/circuit-breaker.ts';

const SENT = { result: 'sent' };
const DOWN = { result: 'struggling', error: 'Timed out' };

/** Returns the circuit breaker's state after each of `count` full rounds, all at time 0. */
function simulateRounds(count, outcome, initialState = INITIAL_BREAKER_STATE) {
  let state = initialState;
  return Array.from(
    { length: count },
    () => (state = computeNextBreakerState(state, Array(state.limit).fill(outcome), 0)),
  );
}

describe('the circuit breaker of one destination', () => {
  it('raises the concurrency limit on success, up to a maximum', () => {
    expect(simulateRounds(20, SENT).map(({ limit }) => limit)).to.eql([
      3,
      4,
      5,
      6,
      7,
      8,
      9,
      10,
      11,
      12,
      13,
      14,
      15,
      ...Array(7).fill(16),
    ]);
  });

  it('halves the limit on failure, then opens with exponential backoff, and closes after one successful probe', () => {
    const failingStates = simulateRounds(12, DOWN, { ...INITIAL_BREAKER_STATE, limit: 16 });
    expect(failingStates.slice(0, 5).map(({ limit, pausedUntil }) => [limit, pausedUntil])).to.eql([
      [8, 0],
      [4, 0],
      [1, 5000],
      [1, 10_000],
      [1, 20_000],
    ]);
    expect(failingStates.at(-1).pausedUntil).to.equal(300_000);
    expect(simulateRounds(1, SENT, failingStates.at(-1))).to.eql([{ limit: 2, failures: 0, pausedUntil: 0 }]);
  });

  it('is unchanged when a healthy receiver rejects one message', () => {
    expect(computeNextBreakerState(INITIAL_BREAKER_STATE, [{ result: 'refused', error: 'HTTP 400' }], 0)).to.eql(
      INITIAL_BREAKER_STATE,
    );
  });

  it('retries within 15 s at first, with jitter, and goes on for over a day', () => {
    expect([getRetryDelay(1, 0), getRetryDelay(1, 1), getRetryDelay(2, 0.5), getRetryDelay(40, 0.5)]).to.eql([
      4000,
      6000,
      10_000,
      4 * 3_600_000,
    ]);
    expect(MAX_PENDING_MS - getRetryDelay(40, 1)).to.be.above(86_400_000);
  });

  it('parses Retry-After in seconds or as a date, up to a day', () => {
    const now = Date.UTC(2027, 0, 27);
    const headers = ['120', 'Wed, 27 Jan 2027 00:01:00 GMT', '99999999999', 'soon'];
    expect(headers.map((header) => parseRetryAfter(header, now))).to.eql([120_000, 60_000, 86_400_000, undefined]);
  });
});
