import { InvokeCommand, LambdaClient } from '@aws-sdk/client-lambda';
import { type ReplayRequest, ReplayResult } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { getErrorMessage, UserError } from '../../local/src/lib/errors.ts';
import { parseArguments } from './options.ts';
import { OPERATOR_FLAGS, readStackAccess, type StackAccess } from './stack-access.ts';

/** Invokes the stack's `replayer` function for all failed work, whether or not its next attempt is due. */
export async function runRedriveCommand(args: string[]): Promise<void> {
  const { flags } = parseArguments(args, OPERATOR_FLAGS);
  const stack = await readStackAccess(flags);
  const { replayedCount, remainingCount } = await invokeReplayer(stack).catch((error: unknown) => {
    throw new UserError(`The redrive stopped, and can be run again: ${getErrorMessage(error)}`);
  });
  console.log(`${replayedCount} dead letter(s) and stream batch(es) replayed`);
  if (remainingCount > 0) {
    throw new UserError(`${remainingCount} failed again or were not reached, and are kept. See the replayer's log.`);
  }
}

async function invokeReplayer({ outputs, clientConfig }: StackAccess): Promise<ReplayResult> {
  const request: ReplayRequest = { time: new Date().toISOString(), replayAll: true };
  const command = new InvokeCommand({ FunctionName: outputs.redrive.replayerName, Payload: JSON.stringify(request) });
  const { FunctionError, Payload } = await new LambdaClient(clientConfig).send(command);
  const response = Payload?.transformToString() ?? '';
  if (FunctionError) throw new Error(response);
  return v.parse(ReplayResult, JSON.parse(response));
}
