import { execFileSync } from 'node:child_process';
import { cpSync, globSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { build } from 'esbuild';
import { ensureClientBuilt } from '../client/build.ts';

// Compiles the project into dist/, in the checkout's own layout. Node strips no types inside node_modules.

const ROOT = resolve(import.meta.dirname, '..');
const DIST = join(ROOT, 'dist');

/** Libraries of which the package vendors one module, with its licence, instead of depending on them. */
const VENDORED = [
  // Pulumi downloads a plugin for each provider in node_modules, and awsx brings four that nothing here uses.
  {
    packageName: '@pulumi/awsx',
    specifier: '@pulumi/awsx/classic/cloudwatch/index.js',
    exports: '{ Dashboard, LineGraphMetricWidget, Metric }',
    outputFile: 'awsx/cloudwatch.cjs',
    format: 'cjs',
  },
  // The zip.js package has 11 MB of builds for other environments.
  {
    packageName: '@zip.js/zip.js',
    specifier: '@zip.js/zip.js/lib/zip-core-custom.js',
    exports: '{ BlobReader, BlobWriter, Uint8ArrayReader, ZipReader, ZipWriter }',
    outputFile: 'zip.js/index.js',
    format: 'esm',
  },
] as const;

/** Output paths of the modules that ship inside the package, by specifier. Their imports are made relative. */
const INTERNAL_MODULES = {
  ...Object.fromEntries(VENDORED.map(({ specifier, outputFile }) => [specifier, outputFile])),
  '@todo-stack/shared-types': 'shared-types/src/index.js',
  '@todo-stack/shared-types/phrases': 'shared-types/src/rules/parsing/index.js',
  '@todo-stack/shared-types/records': 'shared-types/src/rules/records/index.js',
  '@todo-stack/shared-types/recurrence': 'shared-types/src/rules/recurrence/index.js',
  '@todo-stack/shared-types/rules': 'shared-types/src/rules/commands/index.js',
  '@todo-stack/shared-types/search': 'shared-types/src/rules/search/index.js',
  '@todo-stack/handlers/bundler': 'handlers/bundler/bundle.js',
  '@todo-stack/handlers/openapi': 'handlers/src/features/reference/docs/operations.js',
};

/** npm also runs `prepare` when the checkout's own dependencies are installed, where nothing needs to be built. */
function isCheckoutInstall(): boolean {
  const { npm_command: command = '', INIT_CWD: initialDirectory = '' } = process.env;
  return !['', 'pack', 'publish'].includes(command) && !relative(ROOT, initialDirectory).startsWith('..');
}

function relativizeImports(file: string): void {
  let text = readFileSync(file, 'utf8').replace(/(from ['"]\.[^'"]*)\.ts(['"])/g, '$1.js$2');
  for (const [name, entry] of Object.entries(INTERNAL_MODULES)) {
    const path = `./${relative(dirname(file), join(DIST, entry)).replaceAll('\\', '/')}`;
    text = text.replaceAll(`'${name}'`, `'${path}'`).replaceAll(`"${name}"`, `"${path}"`);
  }
  writeFileSync(file, text);
}

async function vendorModule({
  packageName,
  specifier,
  exports,
  outputFile,
  format,
}: (typeof VENDORED)[number]): Promise<void> {
  const outfile = join(DIST, outputFile);
  await build({
    stdin: { contents: `export ${exports} from '${specifier}';`, resolveDir: ROOT },
    absWorkingDir: ROOT,
    outfile,
    format,
    bundle: true,
    platform: 'node',
    external: ['@pulumi/aws', '@pulumi/pulumi'],
    logLevel: 'error',
  });
  cpSync(join(ROOT, 'node_modules', packageName, 'LICENSE'), join(dirname(outfile), 'LICENSE'));
}

if (!isCheckoutInstall()) {
  rmSync(DIST, { recursive: true, force: true });
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--project', join(import.meta.dirname, 'tsconfig.json')], {
    stdio: ['ignore', 2, 2],
  });
  for (const file of globSync('**/*.{js,ts}', { cwd: DIST })) relativizeImports(join(DIST, file));
  await Promise.all(VENDORED.map(vendorModule));
  cpSync(join(ROOT, 'bin/check-node-version.js'), join(DIST, 'bin/check-node-version.js'));
  writeFileSync(
    join(DIST, 'Pulumi.yaml'),
    readFileSync(join(ROOT, 'Pulumi.yaml'), 'utf8').replace('index.ts', 'index.js'),
  );
  for (const file of ['Pulumi.dev.yaml', 'Pulumi.prod.yaml']) cpSync(join(ROOT, file), join(DIST, file));
  cpSync(await ensureClientBuilt(), join(DIST, 'client/dist'), { recursive: true });
}
