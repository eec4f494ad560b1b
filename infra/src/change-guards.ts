import * as aws from '@pulumi/aws';
import * as pulumi from '@pulumi/pulumi';
import { type Scope, withProtection } from './common/scope.ts';

const GUARD_TYPE = 'todo-stack:index:ChangeGuard';

/**
 * Makes Pulumi refuse the changes that cut users off from their data without deleting a protected resource.
 *
 * A program cannot read its previous settings. So each value is encoded in the name of an empty component, which exists
 * only in Pulumi's state: changing the value deletes that component, which `protect` forbids.
 */
export function createChangeGuards(scope: Scope): void {
  const { auth, providers } = scope.settings;
  function createGuard(name: string): void {
    new pulumi.ComponentResource(GUARD_TYPE, scope.name(name), {}, withProtection(scope));
  }

  // After a region change, the AWS provider leaves existing tables in the old region and creates new resources in the
  // new region.
  aws.getRegionOutput({}, { parent: scope.options.parent }).region.apply((region) => createGuard(`region/${region}`));

  // User ids derive from these values. The user pool needs no guard, because it is a protected resource itself.
  if (auth === 'none') createGuard('auth/none');
  for (const { name, subjectClaim = 'sub' } of providers) {
    // A URN cannot contain "::", and a claim can.
    createGuard(`provider/${name}/${encodeURIComponent(subjectClaim)}`);
  }
}
