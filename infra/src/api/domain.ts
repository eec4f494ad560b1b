import * as aws from '@pulumi/aws';
import type * as pulumi from '@pulumi/pulumi';
import { STAGE } from '@todo-stack/shared-types';
import { resolveAfterCreation, type Scope } from '../common/scope.ts';
import type { DomainArgs } from '../settings/args.ts';

export interface Domain {
  name: aws.apigatewayv2.DomainName;
  /** The domain name and its DNS record. With the certificate, they take minutes to create. */
  resources: pulumi.CustomResource[];
  /** `https://<name>`. Resolves after `resources` are created. */
  origin: pulumi.Output<string>;
}

/** Creates a custom domain name, which serves nothing until `createApiMapping` maps a stage to it. */
export function createDomain(scope: Scope, args: DomainArgs): Domain {
  const { hostedZoneId, trustStoreUri } = args;
  const domain = new aws.apigatewayv2.DomainName(
    scope.name('domain'),
    {
      domainName: args.name,
      domainNameConfiguration: {
        certificateArn: args.certificateArn ?? issueCertificate(scope, args.name, hostedZoneId ?? ''),
        endpointType: 'REGIONAL',
        securityPolicy: 'TLS_1_2',
        ownershipVerificationCertificateArn: args.ownershipCertificateArn,
      },
      mutualTlsAuthentication: trustStoreUri
        ? { truststoreUri: trustStoreUri, truststoreVersion: args.trustStoreVersion }
        : undefined,
      tags: scope.tags,
    },
    scope.options,
  );
  const target = domain.domainNameConfiguration;
  const resources: pulumi.CustomResource[] = [domain];
  if (hostedZoneId) {
    const record = {
      zoneId: hostedZoneId,
      name: args.name,
      type: aws.route53.RecordType.A,
      aliases: [{ name: target.targetDomainName, zoneId: target.hostedZoneId, evaluateTargetHealth: false }],
    };
    resources.push(new aws.route53.Record(scope.name('domain'), record, scope.options));
  }
  return { name: domain, resources, origin: resolveAfterCreation(resources, `https://${args.name}`) };
}

/** Serves the stage at `https://<name>/v1`. */
export function createApiMapping(
  scope: Scope,
  { name }: Domain,
  stage: aws.apigatewayv2.Stage,
): aws.apigatewayv2.ApiMapping {
  return new aws.apigatewayv2.ApiMapping(
    scope.name('domain'),
    { apiId: stage.apiId, domainName: name.domainName, stage: stage.name, apiMappingKey: STAGE },
    scope.options,
  );
}

/** Returns the ARN from the validation resource, because API Gateway rejects a certificate that is not issued yet. */
function issueCertificate(scope: Scope, domainName: string, zoneId: pulumi.Input<string>): pulumi.Output<string> {
  const name = scope.name('certificate');
  const certificate = new aws.acm.Certificate(
    name,
    { domainName, validationMethod: 'DNS', tags: scope.tags },
    scope.options,
  );
  const challenge = certificate.domainValidationOptions.apply(([validationOption]) => {
    if (!validationOption) throw new Error(`ACM returned no validation record for ${domainName}`);
    return validationOption;
  });
  const record = new aws.route53.Record(
    name,
    {
      zoneId,
      name: challenge.resourceRecordName,
      type: challenge.resourceRecordType,
      records: [challenge.resourceRecordValue],
      ttl: 300,
      // All certificates for one domain name in one account share the same validation record.
      allowOverwrite: true,
    },
    scope.options,
  );
  return new aws.acm.CertificateValidation(
    name,
    { certificateArn: certificate.arn, validationRecordFqdns: [record.fqdn] },
    scope.options,
  ).certificateArn;
}
