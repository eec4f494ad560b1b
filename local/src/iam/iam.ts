import { randomBytes } from 'node:crypto';
import type { Activity } from '../lib/activity.ts';
import { AwsError } from '../lib/aws-error.ts';
import type { Deployment, Spec } from '../program/deployment.ts';
import { MANAGED_POLICIES } from '../program/managed-policies.ts';
import {
  type AccessRequest,
  coversResource,
  isAllowedByStatements,
  parsePolicyStatements,
  type Statement,
} from './policy.ts';

export interface Principal {
  name: string;
  /** Random for each run and known only to its holder, so it authenticates a call without signature verification. */
  accessKeyId: string;
  statements: Statement[];
}

function createPrincipal(name: string, statements: Statement[]): Principal {
  return { name, statements, accessKeyId: `LOCAL${randomBytes(16).toString('hex').toUpperCase()}` };
}

/** Authorizes calls against the program's roles and resource policies. */
export class Iam {
  /** The principal of the person who deploys. It is allowed every action. */
  readonly operator = createPrincipal('operator', [{ Effect: 'Allow', Action: ['*'], Resource: ['*'] }]);
  readonly #activity: Activity;
  readonly #principalsByFunctionArn = new Map<string, Principal>();
  #resourcePolicies: Statement[] = [];

  constructor(activity: Activity) {
    this.#activity = activity;
  }

  apply(deployment: Deployment): void {
    const roles = deployment.getSpecs('iam/role');
    const functions = deployment.getSpecs('lambda/function');
    const assumeRoleRequest = { action: 'sts:AssumeRole', resource: '*', service: 'lambda.amazonaws.com' };
    for (const spec of functions) {
      const role = roles.find(
        ({ arn, logicalName, assumeRolePolicy }) =>
          arn === spec.role &&
          isAllowedByStatements(this.#parsePolicy(logicalName, assumeRolePolicy), assumeRoleRequest),
      );
      this.getFunctionPrincipal(spec).statements = role
        ? collectRolePolicies(role, deployment).flatMap((policy) => this.#parsePolicy(role.logicalName, policy))
        : [];
    }

    const queues = deployment.getSpecs('sqs/queue');
    const queueStatements = deployment.getSpecs('sqs/queuePolicy').flatMap(({ logicalName, queueUrl, policy }) => {
      const queue = queues.find(({ url }) => url === queueUrl);
      return queue ? restrictToResource(queue.arn, this.#parsePolicy(logicalName, policy)) : [];
    });
    const functionStatements = deployment.getSpecs('lambda/permission').map(
      (permission): Statement => ({
        Effect: 'Allow',
        Principal: { Service: [permission.principal] },
        Action: [permission.action],
        Resource: functions.filter(({ name, arn }) => [name, arn].includes(permission.function)).map(({ arn }) => arn),
        Condition: permission.sourceArn ? { ArnLike: { 'aws:SourceArn': [permission.sourceArn] } } : undefined,
      }),
    );
    this.#resourcePolicies = [...queueStatements, ...functionStatements];
  }

  getFunctionPrincipal({ arn, logicalName }: Spec<'lambda/function'>): Principal {
    const principal = this.#principalsByFunctionArn.get(arn) ?? createPrincipal(logicalName, []);
    this.#principalsByFunctionArn.set(arn, principal);
    return principal;
  }

  authenticate(accessKeyId: string): Principal | undefined {
    return [this.operator, ...this.#principalsByFunctionArn.values()].find(
      (principal) => principal.accessKeyId === accessKeyId,
    );
  }

  checkAccess({ name, statements }: Pick<Principal, 'name' | 'statements'>, request: AccessRequest): boolean {
    const allowed = isAllowedByStatements(statements, request);
    this.#activity.emit('access', { principal: name, action: request.action, resource: request.resource, allowed });
    return allowed;
  }

  assertAccess(principal: Principal, action: string, resource: string, context?: Record<string, string>): void {
    if (this.checkAccess(principal, { action, resource, context })) return;
    throw new AwsError(
      'AccessDeniedException',
      `${principal.name} is not authorized to perform ${action} on ${resource}`,
      403,
    );
  }

  /** Whether the resource policy of `resource` allows `service` to perform `action` on behalf of `sourceArn`. */
  checkServiceAccess(service: string, sourceArn: string, action: string, resource: string): boolean {
    const request = { action, resource, service, context: { 'aws:SourceArn': sourceArn } };
    return this.checkAccess({ name: service, statements: this.#resourcePolicies }, request);
  }

  #parsePolicy(owner: string, policy: string): Statement[] {
    return parsePolicyStatements(policy, (unsupportedPaths) =>
      this.#activity.warn(
        `A policy of ${owner} denies everything here, since this is not understood: ${unsupportedPaths.join(', ')}. ` +
          'Keep to Action, Resource, NotResource, and conditions that compare strings or ARNs.',
      ),
    );
  }
}

/** Returns the inline, attached and managed policies of `role`, as JSON. */
function collectRolePolicies(role: Spec<'iam/role'>, deployment: Deployment): string[] {
  const belongsToRole = (resource: { role: string }): boolean => resource.role === role.name;
  const policiesByArn = new Map(deployment.getSpecs('iam/policy').map(({ arn, policy }) => [arn, policy]));
  const attachments = deployment.getSpecs('iam/rolePolicyAttachment').filter(belongsToRole);
  const arns = [...role.managedPolicyArns, ...attachments.map(({ policyArn }) => policyArn)];
  return [
    ...[...role.inlinePolicies, ...deployment.getSpecs('iam/rolePolicy').filter(belongsToRole)].flatMap(
      ({ policy }) => policy ?? [],
    ),
    ...arns.flatMap((arn) => policiesByArn.get(arn) ?? MANAGED_POLICIES.get(arn) ?? []),
  ];
}

/** A resource policy applies only to its own resource, `arn`, whichever resources its statements name. */
function restrictToResource(arn: string, statements: Statement[]): Statement[] {
  return statements
    .filter((statement) => coversResource(statement, arn))
    .map((statement) => ({ ...statement, Resource: [arn], NotResource: undefined }));
}
