import * as pulumi from '@pulumi/pulumi';

/** An IAM Allow statement. A role's policy consists of its function's grants. */
export type Grant = {
  Action: string[];
  Principal?: { Service: string };
  Condition?: Record<string, Record<string, pulumi.Input<string>>>;
} & ({ Resource: pulumi.Input<string> | pulumi.Input<string>[] } | { NotResource: pulumi.Input<string> });

export function allowActions(service: string, resource: pulumi.Input<string>, ...actions: string[]): Grant {
  return { Action: actions.map((action) => `${service}:${action}`), Resource: resource };
}

/** Restricts `grant`, for a resource policy, to the principal `service` acting for the resource `sourceArn`. */
export function withServicePrincipal(service: string, sourceArn: pulumi.Input<string>, grant: Grant): Grant {
  return { ...grant, Principal: { Service: service }, Condition: { ArnEquals: { 'aws:SourceArn': sourceArn } } };
}

export function buildPolicyDocument(grants: readonly Grant[]): pulumi.Output<string> {
  return pulumi.jsonStringify({
    Version: '2012-10-17',
    Statement: grants.map((grant) => ({ Effect: 'Allow', ...grant })),
  });
}
