// Translates the program's resources to Terraform JSON, as Pulumi's AWS plugin does for the provider that it wraps.

import { hash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';

/** Terraform names that cannot be derived from Pulumi's by converting to snake case or to the singular. */
const TYPE_OVERRIDES = { 's3/bucketObjectv2': 'aws_s3_object' };
const INPUT_OVERRIDES = {
  'cloudwatch/metricAlarm': { name: 'alarm_name' },
  'lambda/function': { name: 'function_name', code: 'filename' },
  'lambda/permission': { function: 'function_name' },
  'sns/topicSubscription': { topic: 'topic_arn' },
};

/** The pinned provider predates the deployed runtime, and rejects it. infra/test/aws-rules.ts checks that value. */
const RUNTIME = { deployed: 'nodejs26.x', substitute: 'nodejs24.x' };

const toSnakeCase = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`).replace('/', '_');

export const getTerraformType = ({ kind }) => TYPE_OVERRIDES[kind] ?? `aws_${toSnakeCase(kind)}`;
const getTerraformLabel = ({ logicalName }) => logicalName.replace(/[^\w-]/g, '_');
export const getTerraformAddress = (resource) => `${getTerraformType(resource)}.${getTerraformLabel(resource)}`;

function findSchemaName(block, name) {
  const snakeName = toSnakeCase(name);
  const candidates = [
    snakeName,
    snakeName.replace(/s$/, ''),
    snakeName.replace(/es$/, ''),
    snakeName.replace(/ies$/, 'y'),
  ];
  return candidates.find((candidate) => block.attributes?.[candidate] ?? block.block_types?.[candidate]);
}

/** Renames the keys of `values` to the names in the schema `block`. A nested block is always an array. */
function translateBlock(block, values, path, overrides = {}) {
  const entries = Object.entries(values).map(([input, value]) => {
    const name = findSchemaName(block, overrides[input] ?? input);
    if (!name) throw new Error(`The provider has no argument for ${path}.${input}`);
    const nestedBlock = block.block_types?.[name]?.block;
    return [
      name,
      nestedBlock ? [value].flat().map((item) => translateBlock(nestedBlock, item, `${path}.${input}`)) : value,
    ];
  });
  return Object.fromEntries(entries);
}

/** Writes an asset or an archive to a file, as Terraform requires, and returns the path. */
function writeAssetFile(directory, content) {
  const toZipEntry = ([name, text]) => [name, [strToU8(text), { level: 0, mtime: '2000-01-01' }]];
  const bytes =
    typeof content === 'string' ? content : zipSync(Object.fromEntries(Object.entries(content).map(toZipEntry)));
  const file = join(directory, hash('sha256', bytes));
  writeFileSync(file, bytes);
  return file;
}

/** Returns the resource's Terraform arguments, including the physical name that Pulumi generates by default. */
function translateArguments(resource, schemas, directory) {
  const { kind, logicalName, inputs, state } = resource;
  const block = schemas[getTerraformType(resource)]?.block;
  if (!block) throw new Error(`The provider has no resource type for ${logicalName}, a ${kind}`);
  const values = { ...inputs };
  for (const key of ['code', 'source']) if (key in values) values[key] = writeAssetFile(directory, values[key]);
  if (values.runtime === RUNTIME.deployed) values.runtime = RUNTIME.substitute;
  const key = kind === 's3/bucket' ? 'bucket' : 'name';
  const name = block.attributes[INPUT_OVERRIDES[kind]?.[key] ?? key];
  if (!inputs.namePrefix && (name?.required || name?.optional)) values[key] = state[key];
  return translateBlock(block, values, logicalName, INPUT_OVERRIDES[kind]);
}

/** Maps each value that the mock provider generated for `resources` to the Terraform reference that replaces it. */
function buildReferenceMap(resources, schemas) {
  return new Map(
    resources.flatMap((resource) =>
      Object.entries(resource.state).flatMap(([key, value]) => {
        const isGenerated = typeof value === 'string' && value !== '' && !(key in resource.inputs);
        const name = isGenerated && findSchemaName(schemas[getTerraformType(resource)].block, key);
        return name ? [[value, `\${${getTerraformAddress(resource)}.${name}}`]] : [];
      }),
    ),
  );
}

/**
 * Returns the `resource` section of a Terraform configuration. The recording's mock ids and ARNs let the provider
 * validate every value offline. With `linked`, they are replaced by references, which creating the resources requires.
 */
export function translateResources(resources, schemas, directory, { linked = false } = {}) {
  const translated = {};
  for (const resource of resources) {
    const dependencies = resources.filter(({ urn }) => resource.dependencies.includes(urn));
    const references = linked ? buildReferenceMap(dependencies, schemas) : new Map();
    const searchStrings = ['${', '%{', ...references.keys()].sort((a, b) => b.length - a.length);
    const json = JSON.stringify(translateArguments(resource, schemas, directory)).replace(
      new RegExp(searchStrings.map(RegExp.escape).join('|'), 'g'),
      // Terraform's template openers are escaped by doubling their first character.
      (text) => references.get(text) ?? text[0] + text,
    );
    translated[getTerraformType(resource)] ??= {};
    translated[getTerraformType(resource)][getTerraformLabel(resource)] = {
      ...JSON.parse(json),
      depends_on: dependencies.map(getTerraformAddress),
    };
  }
  return translated;
}
