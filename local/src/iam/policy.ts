import * as v from 'valibot';

export interface AccessRequest {
  action: string;
  resource: string;
  /** The calling service principal, for a resource policy. */
  service?: string;
  /** Condition keys and their values. */
  context?: Record<string, string>;
}

const Values = v.pipe(
  v.union([v.string(), v.array(v.string())]),
  v.transform((value) => [value].flat()),
);

const WildcardPrincipal = v.pipe(
  v.union([v.literal('*'), v.strictObject({ AWS: v.union([v.literal('*'), v.strictTuple([v.literal('*')])]) })]),
  v.transform(() => ({ Service: ['*'] })),
);

const Statement = v.strictObject({
  Sid: v.optional(v.string()),
  Effect: v.picklist(['Allow', 'Deny']),
  Principal: v.optional(v.union([v.strictObject({ Service: Values }), WildcardPrincipal])),
  Action: Values,
  Resource: v.optional(Values),
  NotResource: v.optional(Values),
  Condition: v.optional(
    v.record(v.picklist(['StringEquals', 'StringLike', 'ArnEquals', 'ArnLike']), v.record(v.string(), Values)),
  ),
});
export type Statement = v.InferOutput<typeof Statement>;

const Policy = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    Version: v.optional(v.picklist(['2012-10-17', '2008-10-17'])),
    Statement: v.pipe(
      v.unknown(),
      v.transform((value) => [value].flat()),
      v.array(Statement),
    ),
  }),
);

const DENY_ALL: Statement = { Effect: 'Deny', Action: ['*'] };

/** If `policy` has an unsupported element, calls `onUnsupported` and returns a statement that denies everything. */
export function parsePolicyStatements(policy: string, onUnsupported?: (paths: string[]) => void): Statement[] {
  const result = v.safeParse(Policy, policy);
  if (result.success) return result.output.Statement;
  onUnsupported?.(result.issues.map((issue) => v.getDotPath(issue) ?? 'its JSON'));
  return [DENY_ALL];
}

/** A request is allowed if at least one matching statement allows it and none denies it. */
export function isAllowedByStatements(statements: readonly Statement[], request: AccessRequest): boolean {
  const matching = statements.filter((statement) => matchesRequest(statement, request));
  return matching.length > 0 && matching.every(({ Effect }) => Effect === 'Allow');
}

function matchesRequest(statement: Statement, { action, resource, service, context = {} }: AccessRequest): boolean {
  const { Effect, Principal, Action, Resource, NotResource, Condition = {} } = statement;
  if (!Action.some((pattern) => matchesWildcard(pattern.toLowerCase(), action.toLowerCase()))) return false;
  if (Principal ? !Principal.Service.some((name) => name === '*' || name === service) : service && Effect === 'Allow')
    return false;
  // Only a trust policy, which has a principal, can allow without naming a resource.
  if (!Resource && !NotResource && !Principal && Effect === 'Allow') return false;
  if (!coversResource(statement, resource)) return false;
  return Object.entries(Condition).every(([operator, conditions]) =>
    Object.entries(conditions).every(([key, expectedValues]) => {
      const actual = Object.entries(context).find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1];
      return (
        actual !== undefined &&
        expectedValues.some((value) =>
          operator === 'StringEquals' ? value === actual : matchesWildcard(value, actual),
        )
      );
    }),
  );
}

export function coversResource({ Resource = ['*'], NotResource = [] }: Statement, resource: string): boolean {
  const matchesResource = (pattern: string): boolean => matchesWildcard(pattern, resource);
  return Resource.some(matchesResource) && !NotResource.some(matchesResource);
}

/** Matches with IAM's wildcards, `*` and `?`. */
export function matchesWildcard(pattern: string, text: string): boolean {
  if (!/[*?]/.test(pattern)) return pattern === text;
  const source = pattern
    .replace(/[^*?]+/g, RegExp.escape)
    .replaceAll('*', '.*')
    .replaceAll('?', '.');
  return new RegExp(`^${source}$`, 's').test(text);
}
