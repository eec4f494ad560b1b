import * as v from 'valibot';

const texts = v.optional(v.array(v.string()));
const Principals = v.optional(v.array(v.object({ type: v.string(), identifiers: v.array(v.string()) })));

const Statement = v.object({
  sid: v.optional(v.string()),
  effect: v.optional(v.string(), 'Allow'),
  actions: texts,
  notActions: texts,
  resources: texts,
  notResources: texts,
  principals: Principals,
  notPrincipals: Principals,
  conditions: v.optional(v.array(v.object({ test: v.string(), variable: v.string(), values: v.array(v.string()) }))),
});

const Document = v.strictObject(
  {
    version: v.optional(v.string(), '2012-10-17'),
    policyId: v.optional(v.string()),
    statements: v.optional(v.array(Statement), []),
  },
  ({ input }) => `The local runtime's getPolicyDocument does not take ${input}. Give it all of the statements.`,
);

/** Emulates the provider's `getPolicyDocument`. */
export function buildPolicyDocument(args: unknown): Record<string, string> {
  const { version, policyId, statements } = v.parse(Document, args);
  const json = JSON.stringify({ Version: version, Id: policyId, Statement: statements.map(toIamStatement) });
  return { json, minifiedJson: json };
}

function toIamStatement(statement: v.InferOutput<typeof Statement>): object {
  const { sid, effect, actions, notActions, resources, notResources, conditions } = statement;
  const conditionEntries = Object.entries(Object.groupBy(conditions ?? [], ({ test }) => test)).map(
    ([test, group = []]) => [test, Object.fromEntries(group.map(({ variable, values }) => [variable, values]))],
  );
  return {
    Sid: sid,
    Effect: effect,
    Action: actions,
    NotAction: notActions,
    Resource: resources,
    NotResource: notResources,
    Principal: toIamPrincipal(statement.principals),
    NotPrincipal: toIamPrincipal(statement.notPrincipals),
    Condition: conditions && Object.fromEntries(conditionEntries),
  };
}

function toIamPrincipal(principals: v.InferOutput<typeof Principals>): object | string | undefined {
  if (!principals) return undefined;
  if (principals.some(({ type }) => type === '*')) return '*';
  const byType = Object.entries(Object.groupBy(principals, ({ type }) => type));
  return Object.fromEntries(
    byType.map(([type, group = []]) => [type, group.flatMap((principal) => principal.identifiers)]),
  );
}
