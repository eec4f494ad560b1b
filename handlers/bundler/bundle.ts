import { readFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type FunctionName, OPENAPI_VIEWER_FILE } from '@todo-stack/shared-types';
import { type BuildOptions, build, type Plugin } from 'esbuild';

/** `.ts` in a checkout, and `.js` in the compiled package. */
const EXTENSION = extname(import.meta.filename);
const SOURCE_DIRECTORY = join(import.meta.dirname, '..', 'src');

const OPTIONS = {
  absWorkingDir: SOURCE_DIRECTORY,
  bundle: true,
  write: false,
  platform: 'node',
  target: 'node26',
  // CommonJS loads Node's own modules lazily, where an ES module's import evaluates every export.
  format: 'cjs',
  // The SDK's ES modules can be tree-shaken, and its CommonJS build cannot.
  mainFields: ['module', 'main'],
  conditions: ['module'],
  supported: {
    // The SDK loads node:http with import(), which would start Node's ES module loader. This makes it a require.
    'dynamic-import': false,
    // esbuild would turn a literal with \p{...} into a RegExp call, which it cannot tree-shake. Valibot has a slow one
    // for emoji.
    'regexp-unicode-property-escapes': true,
  },
  minify: true,
  logLevel: 'silent',
  outdir: 'bundles',
  sourceRoot: pathToFileURL(join(SOURCE_DIRECTORY, 'bundles/')).href,
  sourcesContent: false,
} satisfies BuildOptions;

/** The compiled package has no tsconfig.json, and must be bundled in the same way. */
const tsconfigRaw = { compilerOptions: { alwaysStrict: true, verbatimModuleSyntax: true } };

/** Modules that few requests need. `import()` loads each from a separate file, so other cold starts do not parse it. */
const LAZY_CHUNKS = [
  {
    name: 'recurrence',
    importPattern: /\/recurrence(\/index\.js)?$/,
    source: fileURLToPath(import.meta.resolve('@todo-stack/shared-types/recurrence')),
  },
  { name: 'rest-writes', importPattern: /\/rest-writes\.[jt]s$/, source: `features/todos/rest-writes${EXTENSION}` },
  {
    name: 'archive-writes',
    importPattern: /\/archive-writes\.[jt]s$/,
    source: `features/archive/archive-writes${EXTENSION}`,
  },
  {
    name: 'trash-requests',
    importPattern: /\/trash-requests\.[jt]s$/,
    source: `features/trash/trash-requests${EXTENSION}`,
  },
  {
    name: 'stored-credentials',
    importPattern: /\/stored-credentials\.[jt]s$/,
    source: `access/stored-credentials${EXTENSION}`,
  },
  {
    name: 'history-reply',
    importPattern: /\/history-reply\.[jt]s$/,
    source: `features/history/history-reply${EXTENSION}`,
  },
];

const TEMPORAL_POLYFILL = 'temporal-polyfill.js';

/** Prepended to each bundle. Loads the polyfill only if Temporal is missing, as in a Node compiled without Rust. */
const banner = { js: `"use strict";"Temporal"in globalThis||require("./${TEMPORAL_POLYFILL}");` };

async function bundleTemporalPolyfill(): Promise<BundleFiles> {
  const { outputFiles } = await build({ ...OPTIONS, entryPoints: ['temporal-polyfill/global'] });
  return Object.fromEntries(outputFiles.map(({ text }) => [TEMPORAL_POLYFILL, text]));
}

function readOpenApiViewer(): BundleFiles {
  return { [OPENAPI_VIEWER_FILE]: readFileSync(new URL(import.meta.resolve('rapidoc')), 'utf8') };
}

const lazyChunksPlugin: Plugin = {
  name: 'parts-apart',
  setup({ onResolve }) {
    for (const { name, importPattern } of LAZY_CHUNKS) {
      onResolve({ filter: importPattern }, ({ kind }) =>
        kind === 'dynamic-import' ? { path: `./${name}.js`, external: true } : undefined,
      );
    }
  },
};

/** A function's files by name. `index.js` exports `handler`. No file refers to its `.map`, which is not deployed. */
export type BundleFiles = Record<string, string>;

/** Bundles functions. The same sources give the same bytes, wherever they are checked out. */
export async function buildFunctionBundles(
  names: readonly FunctionName[],
  { maps = false } = {},
): Promise<Map<string, BundleFiles>> {
  const entryPoints = [
    ...names.map((name) => ({ in: `functions/${name}${EXTENSION}`, out: name })),
    ...LAZY_CHUNKS.map(({ name, source }) => ({ in: source, out: name })),
  ];
  const sourcemap = maps && 'external';
  const { outputFiles } = await build({
    ...OPTIONS,
    banner,
    sourcemap,
    tsconfigRaw,
    entryPoints,
    plugins: [lazyChunksPlugin],
  });
  const texts = new Map(outputFiles.map((file) => [basename(file.path), file.text]));
  const polyfill = await bundleTemporalPolyfill();
  return new Map(
    names.map((name) => {
      const main = texts.get(`${name}.js`) ?? '';
      const chunks = [...texts].filter(([file]) => main.includes(`require("./${file.replace(/\.map$/, '')}")`));
      const map = texts.get(`${name}.js.map`);
      return [
        name,
        {
          'index.js': main,
          ...(map && { 'index.js.map': map }),
          ...Object.fromEntries(chunks),
          ...polyfill,
          ...(name === 'reference' && readOpenApiViewer()),
        },
      ];
    }),
  );
}

/** Bundles the user's handler in `file` inside `wrapper`, using the tsconfig.json of the user's program. */
export async function buildOwnHandlerBundle(
  wrapper: 'own-route' | 'own-events',
  file: string,
  { sends = false } = {},
): Promise<BundleFiles> {
  const contents = `
    import { wrapHandler } from './functions/${wrapper}${EXTENSION}';
    import { handler as own } from ${JSON.stringify(file)};
    ${sends ? `import { send } from './features/own-routes/send${EXTENSION}';` : 'const send = undefined;'}
    export const handler = wrapHandler(own, send);`;
  const { outputFiles } = await build({
    ...OPTIONS,
    banner,
    sourcemap: 'external',
    stdin: { contents, resolveDir: SOURCE_DIRECTORY },
    // An ApiError is detected by its class, so the user's handler and the wrapper must share one copy of it.
    alias: { 'todo-stack/handler': `./features/own-routes/index${EXTENSION}` },
  });
  const files = outputFiles.map(({ path, text }) => [basename(path).replace('stdin', 'index'), text]);
  return { ...Object.fromEntries(files), ...(await bundleTemporalPolyfill()) };
}
