import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import * as v from 'valibot';
import { buildSdkConfig } from '../../platform/aws/sdk.ts';

/** What Lambda writes to a failure destination. A dead letter is stored in the same form. */
export const FailureRecord = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    timestamp: v.pipe(v.string(), v.isoTimestamp()),
    requestContext: v.object({ functionArn: v.string() }),
    /** The event that the function failed on, as JSON. */
    payload: v.string(),
  }),
);
export type FailureRecord = v.InferOutput<typeof FailureRecord>;

const SuccessResponse = v.pipe(v.string(), v.parseJson(), v.object({ batchItemFailures: v.strictTuple([]) }));

/** Returns whether the function handled every record of the payload. */
export type InvokeConsumer = (record: FailureRecord, deadline: number) => Promise<boolean>;

export function createConsumerInvoker(): InvokeConsumer {
  const lambda = new LambdaClient(buildSdkConfig());
  return async ({ requestContext, payload }, deadline) => {
    // A grant on a function's unqualified ARN does not cover the qualified one that Lambda may record.
    const FunctionName = requestContext.functionArn.replace(/:\$LATEST$/, '');
    const { FunctionError, Payload } = await lambda.send(new InvokeCommand({ FunctionName, Payload: payload }), {
      abortSignal: AbortSignal.timeout(deadline - Date.now()),
    });
    return !FunctionError && v.safeParse(SuccessResponse, Payload?.transformToString()).success;
  };
}
