import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ClientConfig, RedriveTargets } from '@todo-stack/shared-types';
import * as v from 'valibot';
import { UserError } from './errors.ts';

/** The stack's outputs, plus the fields that exist only in a local run. */
export const Outputs = v.looseObject({
  apiUrl: v.string(),
  liveUrl: v.optional(v.string()),
  issuer: v.optional(v.string()),
  clientId: v.optional(v.string()),
  clientUrl: v.optional(v.string()),
  clientConfig: ClientConfig,
  redrive: RedriveTargets,
  consoleUrl: v.string(),
  /** The endpoint of the local AWS services, and an access key that is allowed every action. */
  aws: v.object({ endpoint: v.string(), accessKeyId: v.string() }),
});
export type Outputs = v.InferOutput<typeof Outputs>;

function getOutputsPath(dataDirectory: string): string {
  return join(dataDirectory, 'outputs.json');
}

/** Writes atomically, since scripts treat the file's existence as the signal that the stack is ready. */
export async function writeOutputs(dataDirectory: string, outputs: Outputs): Promise<void> {
  await writeFile(`${getOutputsPath(dataDirectory)}.tmp`, `${JSON.stringify(outputs, null, 2)}\n`, { mode: 0o600 });
  await rename(`${getOutputsPath(dataDirectory)}.tmp`, getOutputsPath(dataDirectory));
}

export function removeOutputs(dataDirectory: string): Promise<void> {
  return rm(getOutputsPath(dataDirectory), { force: true });
}

export async function readOutputs(dataDirectory: string): Promise<Outputs> {
  const text = await readFile(getOutputsPath(dataDirectory), 'utf8').catch(() => {
    throw new UserError(
      `No local stack is running on the data directory ${dataDirectory}. Start one with: todo-stack dev`,
    );
  });
  return v.parse(Outputs, JSON.parse(text));
}
