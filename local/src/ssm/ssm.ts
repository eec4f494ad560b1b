import { randomBytes } from 'node:crypto';
import * as v from 'valibot';
import type { Iam } from '../iam/iam.ts';
import { AwsError } from '../lib/aws-error.ts';
import type { HttpResponse } from '../lib/http.ts';
import type { Deployment, Spec } from '../program/deployment.ts';
import { type AwsCall, buildAwsJsonResponse, createUnsupportedError, parseCallInput } from '../protocol/call.ts';

/** Serves the program's parameters. */
export class Ssm {
  readonly #iam: Iam;
  #parameters: Spec<'ssm/parameter'>[] = [];

  constructor(iam: Iam) {
    this.#iam = iam;
  }

  apply(deployment: Deployment): void {
    this.#parameters = deployment.getSpecs('ssm/parameter');
  }

  readonly serve = async (call: AwsCall): Promise<HttpResponse> => {
    if (call.operation !== 'GetParameter') throw createUnsupportedError(`ssm:${call.operation}`);
    const { Name, WithDecryption } = parseCallInput(
      call,
      v.object({ Name: v.string(), WithDecryption: v.optional(v.boolean()) }),
    );
    const parameter = this.#parameters.find(({ name }) => name === Name);
    if (!parameter) throw new AwsError('ParameterNotFound', `There is no parameter ${Name}`);
    this.#iam.assertAccess(call.principal, 'ssm:GetParameter', parameter.arn);
    const isEncrypted = parameter.type === 'SecureString' && !WithDecryption;
    return buildAwsJsonResponse({
      Parameter: {
        Name,
        Type: parameter.type,
        Value: isEncrypted ? randomBytes(96).toString('base64') : parameter.value,
      },
    });
  };
}
