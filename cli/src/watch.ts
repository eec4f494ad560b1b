import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { watch } from 'chokidar';
import { ROOT } from '../../local/src/lib/root.ts';

const BUILT_IN_SOURCES = ['handlers/src', 'handlers/bundler', 'shared-types/src', 'infra/src', 'infra/index.ts'];
const SOURCE_FILE = /\.([cm]?[jt]sx?|json|yaml)$/;
/** One save in an editor emits several file system events. */
const DEBOUNCE_MS = 100;

/**
 * Calls `onChange` after the program's sources change, never concurrently. Does nothing for the installed package's
 * built-in program, which has no sources.
 */
export async function watchSources(root: string, dataDirectory: string, onChange: () => Promise<void>): Promise<void> {
  const paths = root === ROOT ? BUILT_IN_SOURCES.map((source) => join(ROOT, source)) : [root];
  if (!paths.every((path) => existsSync(path))) return;
  let timer: NodeJS.Timeout | undefined;
  let isQueued = false;
  let callbackChain = Promise.resolve();

  function enqueueCallback(): void {
    if (isQueued) return;
    isQueued = true;
    callbackChain = callbackChain.then(() => {
      isQueued = false;
      return onChange();
    });
  }

  // Running the program writes to the data directory and to .build, which must not trigger another reload.
  const isIgnored = (path: string): boolean =>
    path === dataDirectory || /(^|[\\/])(\.|node_modules$)/.test(relative(root, path));
  const watcher = watch(paths, { ignoreInitial: true, ignored: isIgnored }).on('all', (_event, path) => {
    if (!SOURCE_FILE.test(path)) return;
    clearTimeout(timer);
    timer = setTimeout(enqueueCallback, DEBOUNCE_MS);
  });
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
}
