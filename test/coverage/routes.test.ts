import { FUNCTION_NAMES, formatRouteKey, routes } from '@todo-stack/shared-types';
import { expect } from 'chai';
import { readUsage } from '../support/usage-log.ts';

describe('make test', () => {
  it('got a documented response from every route', () => {
    const used = new Set(readUsage('routes'));
    const isCovered = (route) =>
      Object.keys(route.answers).some((status) => used.has(`${formatRouteKey(route)} ${status}`));
    expect(
      Object.values(routes)
        .filter((route) => !isCovered(route))
        .map(formatRouteKey),
    ).to.eql([]);
  });

  it('invoked every function without an error', () => {
    const used = new Set(readUsage('functions'));
    expect(FUNCTION_NAMES.filter((name) => !used.has(`todo-${name}`))).to.eql([]);
  });
});
