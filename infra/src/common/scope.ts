import * as pulumi from '@pulumi/pulumi';
import type { Settings } from '../settings/schema.ts';

/**
 * The context for creating each of the component's resources.
 *
 * Pulumi generates physical names, whose random suffix lets two stacks share an account. The stack's name appears only
 * in tags: it could make a resource name too long, and renaming the stack would replace the table.
 */
export interface Scope {
  settings: Settings;
  /** Returns the logical resource name: `part` prefixed with the component's name. */
  name(part: string): string;
  tags: Record<string, string>;
  options: pulumi.CustomResourceOptions;
}

export function createScope(parent: pulumi.Resource, name: string, settings: Settings): Scope {
  return {
    settings,
    name: (part) => `${name.toLowerCase()}-${part}`,
    tags: { project: pulumi.getProject(), stack: pulumi.getStack() },
    options: { parent },
  };
}

export function withDependencies({ options }: Scope, ...dependsOn: pulumi.Resource[]): pulumi.CustomResourceOptions {
  return { ...options, dependsOn };
}

/** Returns `value` as an output that depends on `resources`, so any resource that uses it is created after them. */
export function resolveAfterCreation(
  resources: pulumi.CustomResource[],
  value: pulumi.Input<string>,
): pulumi.Output<string> {
  return pulumi.all([value, ...resources.map(({ id }) => id)]).apply(([resolved = '']) => resolved);
}

/** Returns options for a resource that holds user data. Pulumi refuses to delete or replace a protected resource. */
export function withProtection({ options, settings }: Scope): pulumi.CustomResourceOptions {
  return { ...options, protect: settings.deletionProtection || undefined };
}

/** Extracts the partition, region and account from a regional resource's `arn`, which avoids a provider call. */
export function parseArn(
  arn: pulumi.Output<string>,
): pulumi.Output<{ partition: string; region: string; account: string }> {
  return arn.apply((text) => {
    const [, partition = '', , region = '', account = ''] = text.split(':');
    return { partition, region, account };
  });
}
