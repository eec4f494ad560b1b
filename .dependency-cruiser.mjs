// The directions that imports may take. Imports of types and `import()` count too.

/** What each package may import besides itself and libraries, as patterns of paths. */
const PACKAGE_IMPORTS = {
  'shared-types': [],
  handlers: ['shared-types/'],
  infra: [
    'shared-types/',
    'handlers/bundler/',
    'handlers/src/features/reference/docs/operations',
    'client/build',
    'bin/',
  ],
  local: ['shared-types/', 'client/build', 'bin/'],
  cli: ['shared-types/', 'sdk/', 'local/'],
  sdk: ['shared-types/'],
  client: ['shared-types/', 'sdk/'],
};

/** The files of `shared-types` that lie outside its layers: the entry point, and what both layers may import. */
const BASE_FILES = '(index|dates|fold-text|time-zone|version)\\.ts$';

/** From the top. */
const LAYERS = {
  'shared-types/src': ['rules', 'contract'],
  'handlers/src': ['functions', 'features', 'access', 'formats', 'platform'],
  'client/src/app': ['shell', 'features', 'state', 'ui', 'platform'],
};

function forbid(name, from, to, scope = 'module') {
  return { name, severity: 'error', scope, from, to };
}

export default {
  forbidden: [
    ...Object.entries(PACKAGE_IMPORTS).map(([name, allowed]) =>
      forbid(
        `imports-of-${name}`,
        { path: `^${name}/` },
        {
          dependencyTypesNot: ['core'],
          pathNot: ['node_modules/', ...[`${name}/`, ...allowed].map((path) => `^${path}`)],
          couldNotResolve: false,
        },
      ),
    ),
    forbid(
      'platform-library-in-portable-package',
      { path: '^(shared-types|sdk)/' },
      { pathNot: ['^(shared-types|sdk)/', 'node_modules/(valibot|chrono-node|node-diff3)/'] },
    ),
    forbid('no-pulumi-in-handlers', { path: '^handlers/' }, { path: 'node_modules/@pulumi/' }),
    forbid('entry-points-are-not-imported', {}, { path: '^handlers/src/functions/' }),
    ...Object.entries(LAYERS).flatMap(([root, layers]) => [
      forbid('outside-the-layers', { path: `^${root}/(?!(${layers.join('|')})/|${BASE_FILES})` }, {}),
      ...layers
        .slice(1)
        .map((layer, index) =>
          forbid(
            'imports-a-higher-layer',
            { path: `^${root}/${layer}/` },
            { path: `^${root}/(${layers.slice(0, index + 1).join('|')})/` },
          ),
        ),
    ]),
    // A feature that wrote to the device would change todos without queueing a command.
    forbid(
      'device-is-private-to-state',
      { path: '^client/src/app/(?!state/)' },
      { path: '^client/src/app/state/device/' },
    ),
    forbid('file-cycle', {}, { circular: true }),
    forbid('directory-cycle', { path: '^(sdk|handlers|infra|local|cli|client)/src/' }, { circular: true }, 'folder'),
    forbid('unresolved-import', { pathNot: '^client/' }, { couldNotResolve: true }),
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'require', 'node', 'types', 'default'],
    },
  },
};
