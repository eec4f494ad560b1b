import { readFileSync } from 'node:fs';
import { RedriveTargets, StorageTargets } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { UserError } from '../../local/src/lib/errors.ts';
import { readOutputs } from '../../local/src/lib/outputs-file.ts';
import { DATA_FLAG } from './options.ts';

/** The flags that select a stack for a command that calls AWS directly. */
export const OPERATOR_FLAGS = { data: DATA_FLAG, outputs: { type: 'string' } } as const;

const StackOutputs = v.object({ redrive: RedriveTargets, storage: StorageTargets, userPoolId: v.optional(v.string()) });

export interface StackAccess {
  outputs: v.InferOutput<typeof StackOutputs>;
  /** For the AWS SDK's clients. Without `credentials`, they use the operator's own. */
  clientConfig: { region: string; endpoint?: string; credentials?: { accessKeyId: string; secretAccessKey: string } };
}

/** Selects the deployed stack whose outputs are in the file `outputs`, or else the local one that runs on `data`. */
export async function readStackAccess(flags: { data: string; outputs?: string }): Promise<StackAccess> {
  if (flags.outputs) {
    const outputs = readDeployedOutputs(flags.outputs);
    return { outputs, clientConfig: { region: outputs.storage.region } };
  }
  const { aws, ...localOutputs } = await readOutputs(flags.data);
  const outputs = v.parse(StackOutputs, localOutputs);
  const credentials = { accessKeyId: aws.accessKeyId, secretAccessKey: 'local' };
  return { outputs, clientConfig: { region: outputs.storage.region, endpoint: aws.endpoint, credentials } };
}

function readDeployedOutputs(file: string): StackAccess['outputs'] {
  try {
    return v.parse(StackOutputs, JSON.parse(readFileSync(file === '-' ? 0 : file, 'utf8')));
  } catch {
    throw new UserError(
      '--outputs must name a file with what `pulumi stack output --json` prints for a stack of this version, or be - for stdin.',
    );
  }
}
