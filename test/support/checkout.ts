import { cpSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createTemporaryDirectory } from './recordings.ts';

/** Copies `checkout` for a test to edit. Libraries are symlinked; the workspaces and the built app are copied. */
export function copyCheckout(checkout = resolve('.')) {
  const copy = createTemporaryDirectory();
  const isSource = (path) =>
    !/(^|\/)(node_modules|\.git|\.build|\.local|\.angular)$|^\/dist$/.test(path.slice(checkout.length));
  cpSync(checkout, copy, { recursive: true, preserveTimestamps: true, filter: isSource });
  const buildStampPath = 'client/.build/built';
  if (existsSync(join(checkout, buildStampPath))) cpSync(join(checkout, buildStampPath), join(copy, buildStampPath));
  mkdirSync(join(copy, 'node_modules'));
  for (const name of readdirSync(join(checkout, 'node_modules'))) {
    const [source, destination] = [resolve(checkout, 'node_modules', name), join(copy, 'node_modules', name)];
    if (name === '@todo-stack') cpSync(source, destination, { recursive: true, verbatimSymlinks: true });
    else symlinkSync(source, destination);
  }
  return copy;
}
