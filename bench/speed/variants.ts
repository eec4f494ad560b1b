import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type FunctionName, VARIABLES } from '@todo-stack/shared-types';
import { build } from 'esbuild';
import * as v from 'valibot';
import { decodeFileContent } from '../../local/src/program/archive.ts';
import type { BenchStack } from '../support/stack.ts';
import type { BenchTarget } from './function-process.ts';

const BENCH_DIRECTORY = join(import.meta.dirname, '..');

export type Variant = 'ours' | 'usual' | 'floor';
export type ByVariant<T> = Record<Variant, T>;

/** Calls `measure` for each variant sequentially, since variants must not compete for the CPU. */
export async function mapVariants<T>(measure: (variant: Variant) => Promise<T>): Promise<ByVariant<T>> {
  return { ours: await measure('ours'), usual: await measure('usual'), floor: await measure('floor') };
}

/** Writes a function's deployed code to disk, and returns it with the environment that the Pulumi program set. */
export function extractDeployedFunction(stack: BenchStack, name: FunctionName, endpoint: string): BenchTarget {
  const spec = stack.getFunctionSpec(name);
  const directory = join(stack.directory, name);
  mkdirSync(directory, { recursive: true });
  for (const [fileName, content] of Object.entries(spec.code))
    writeFileSync(join(directory, fileName), decodeFileContent(content));
  const file = join(directory, 'index.cjs');
  renameSync(join(directory, 'index.js'), file);
  const env = {
    ...spec.environment?.variables,
    AWS_REGION: 'us-east-1',
    AWS_ENDPOINT_URL: endpoint,
    AWS_ACCESS_KEY_ID: stack.cloud.iam.getFunctionPrincipal(spec).accessKeyId,
    AWS_SECRET_ACCESS_KEY: 'local',
    AWS_SESSION_TOKEN: 'local',
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_LAMBDA_FUNCTION_NAME: spec.name,
    // The SDK would otherwise read the developer's own ~/.aws.
    HOME: stack.directory,
  };
  return { file, env, memorySize: spec.memorySize, timeout: spec.timeout };
}

/** Builds the three variants of a function. All use its settings, and call the table's engine directly. */
export function buildVariants(stack: BenchStack, name: 'api' | 'authorizer'): Promise<ByVariant<BenchTarget>> {
  const ours = extractDeployedFunction(stack, name, stack.cloud.engine.url);
  return mapVariants(async (variant) => {
    if (variant === 'ours') return ours;
    const file = join(stack.directory, `${variant}-${name}.cjs`);
    await build({
      entryPoints: [join(BENCH_DIRECTORY, variant, `${name}.ts`)],
      outfile: file,
      bundle: true,
      minify: true,
      platform: 'node',
      target: 'node26',
      // AWS recommends this for the SDK, whose ES modules can be tree-shaken.
      mainFields: ['module', 'main'],
      // The SDK loads node:http with import(), which is slow, and which does not happen with an https endpoint.
      supported: { 'dynamic-import': false },
    });
    return { ...ours, file, env: { ...ours.env, ...buildIssuerVariables(ours.env.PROVIDERS) } };
  });
}

function buildIssuerVariables(providers = '[]'): Record<string, string> {
  const [provider] = v.parse(VARIABLES.PROVIDERS, JSON.parse(providers));
  if (provider?.kind !== 'jwks') return {};
  return { ISSUER: provider.issuer, JWKS_URI: String(provider.jwksUri), CLIENT_ID: String(provider.audiences[0]) };
}
