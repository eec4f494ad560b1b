export interface RouteMatch<Route> {
  route: Route;
  parameters: Record<string, string>;
}

/**
 * Returns a function that finds the route for a decoded path without the stage. If several routes match, a literal
 * segment takes precedence over a path parameter.
 */
export function createRouteMatcher<Route extends { routeKey: string }>(
  routes: readonly Route[],
): (method: string, path: string) => RouteMatch<Route> | undefined {
  const isVariable = (part: string): boolean => part.startsWith('{');
  const table = routes
    .map((route) => {
      const [method, path = ''] = route.routeKey.split(' ');
      const parts = path.split('/');
      return { route, method, parts, rank: parts.map((part) => Number(isVariable(part))).join('') };
    })
    .sort((a, b) => a.rank.localeCompare(b.rank));

  return (method, path) => {
    const pathParts = path.split('/');
    const entry = table.find(
      (candidate) =>
        candidate.method === method &&
        candidate.parts.length === pathParts.length &&
        candidate.parts.every((part, index) =>
          isVariable(part) ? pathParts[index] !== '' : part === pathParts[index],
        ),
    );
    const parameterEntries = entry?.parts.flatMap((part, index) =>
      isVariable(part) ? [[part.slice(1, -1), pathParts[index]]] : [],
    );
    return entry && { route: entry.route, parameters: Object.fromEntries(parameterEntries ?? []) };
  };
}
