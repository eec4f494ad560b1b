import { existsSync, globSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Engine } from '../../local/src/dynamodb/engine.ts';
import { runProcess } from '../support/cli.ts';
import { createTemporaryDirectory } from '../support/recordings.ts';
import { expectCommandSuccess, STATEFUL_KINDS, TOOLS_DIRECTORY, useSandboxEnv } from './tools.ts';
import { getTerraformAddress, getTerraformType, translateResources } from './translate.ts';

const PROVIDER_SOURCE = 'registry.terraform.io/hashicorp/aws';
const PROVIDER_CONFIG = {
  skip_credentials_validation: true,
  skip_metadata_api_check: true,
  skip_requesting_account_id: true,
  s3_use_path_style: true,
  // moto occasionally returns a 500 for concurrent requests.
  max_retries: 5,
};
const OVERRIDE_WARNING = 'Warning: Provider development overrides are in effect';

/**
 * Returns a CLI configuration that makes the installed AWS provider the only available one. `dev_overrides` needs no
 * `tofu init` and no lock file, for which each command would hash the provider's 1.3 GB executable.
 */
function buildCliConfiguration() {
  const [providerDirectory] = globSync(join(TOOLS_DIRECTORY, 'plugins', PROVIDER_SOURCE, '*/*'));
  return `provider_installation {
    dev_overrides { "${PROVIDER_SOURCE}" = ${JSON.stringify(providerDirectory)} }
  }`;
}

/** Configures OpenTofu in a temporary directory. */
export async function createTofuWorkspace(env, region = 'us-east-1') {
  const directory = createTemporaryDirectory();
  const writeJson = (name, value) => writeFileSync(join(directory, name), JSON.stringify(value));
  const tofuEnv = { HOME: directory, TF_CLI_ARGS: '-no-color' };
  const runTofu = (...args) =>
    expectCommandSuccess(runProcess(['tofu', ...args], { cwd: directory, env: { ...env, ...tofuEnv } }));
  writeJson('provider.tf.json', {
    terraform: { required_providers: { aws: { source: PROVIDER_SOURCE } } },
    provider: { aws: { ...PROVIDER_CONFIG, region } },
  });
  writeFileSync(join(directory, '.tofurc'), buildCliConfiguration());
  const schemas = await loadProviderSchemas(runTofu);
  const writeConfiguration = (resources, options = {}) =>
    writeJson('main.tf.json', { resource: translateResources(resources, schemas, directory, options) });

  /** Validates and plans `resources`. Returns the change for each resource, and the warnings. */
  async function planResources(resources) {
    writeConfiguration(resources);
    const stdout = await runTofu('plan', '-concise', '-refresh=false', '-out=plan');
    const warnings = (stdout.match(/^Warning: .*/gm) ?? []).filter((warning) => warning !== OVERRIDE_WARNING);
    return { changes: JSON.parse(await runTofu('show', '-json', 'plan')).resource_changes, warnings };
  }

  return {
    plan: planResources,
    /** Writes the state that creating `resources` would produce: the planned attributes and the mock provider's ids. */
    async simulateCreate(resources) {
      const ids = new Map(resources.map((resource) => [getTerraformAddress(resource), resource.state.id]));
      const stateResources = (await planResources(resources)).changes.map(({ address, type, name, change }) => ({
        mode: 'managed',
        type,
        name,
        provider: `provider["${PROVIDER_SOURCE}"]`,
        instances: [{ schema_version: schemas[type].version, attributes: { ...change.after, id: ids.get(address) } }],
      }));
      writeJson('terraform.tfstate', { version: 4, serial: 1, lineage: 'rehearsal', resources: stateResources });
    },
    /** Creates `resources`, and returns their attributes by Terraform address. */
    async create(resources) {
      writeConfiguration(resources, { linked: true });
      // Parallelism is high because the provider mostly waits for AWS's eventual consistency.
      await runTofu('apply', '-auto-approve', '-parallelism=64');
      const state = JSON.parse(readFileSync(join(directory, 'terraform.tfstate'), 'utf8'));
      return new Map(state.resources.map(({ type, name, instances }) => [`${type}.${name}`, instances[0].attributes]));
    },
  };
}

/** Returns the provider's schema for each resource type. Reading it is slow, so it is cached in `TOOLS_DIRECTORY`. */
async function loadProviderSchemas(runTofu) {
  const file = join(TOOLS_DIRECTORY, 'schema.json');
  if (!existsSync(file)) {
    writeFileSync(`${file}.${process.pid}`, await runTofu('providers', 'schema', '-json'));
    renameSync(`${file}.${process.pid}`, file);
  }
  return JSON.parse(readFileSync(file, 'utf8')).provider_schemas[PROVIDER_SOURCE].resource_schemas;
}

/** Like `useSandboxEnv`, with a local DynamoDB: a plan's only AWS call asks whether a table in the state has new indexes. */
export function usePlanEnv() {
  const sandboxEnv = useSandboxEnv();
  let engine = {};
  before(async () => {
    engine = await Engine.startOnDisk(createTemporaryDirectory());
    sandboxEnv.AWS_ENDPOINT_URL_DYNAMODB = engine.url;
  });
  after(() => engine[Symbol.asyncDispose]());
  return sandboxEnv;
}

/** Returns the stateful resources that the plan would delete or replace. */
export function findDataLosses({ changes }) {
  const types = STATEFUL_KINDS.map((kind) => getTerraformType({ kind }));
  return changes
    .filter(({ type, change }) => types.includes(type) && change.actions.includes('delete'))
    .map(({ address, change }) => `${address}: ${change.replace_paths?.map(([name]) => name) ?? 'deleted'}`);
}
