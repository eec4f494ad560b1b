import { hash } from 'node:crypto';
import { globSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { buildSync } from 'esbuild';

// Bundles the service worker into the built app, with the list of files to precache.

const DIST = join(import.meta.dirname, '../dist');

const files = globSync(['index.html', 'manifest.webmanifest', '*.{css,js}', 'icons/*'], { cwd: DIST })
  .sort()
  .map((file) => {
    const bytes = readFileSync(join(DIST, file));
    // A host serves index.html for a missing file, as during an upload. Without `integrity`, Workbox would cache that.
    // Some hosts rewrite HTML and images, so those are not checked.
    const integrity = /\.(css|js)$/.test(file) ? `sha256-${hash('sha256', bytes, 'base64')}` : undefined;
    return { url: `/${file.replaceAll(sep, '/')}`, revision: hash('md5', bytes), integrity };
  });

buildSync({
  entryPoints: [join(import.meta.dirname, 'worker.ts')],
  // Installed service workers check this URL for updates, so the file name must not change.
  outfile: join(DIST, 'ngsw-worker.js'),
  bundle: true,
  minify: true,
  define: { APP_FILES: JSON.stringify(files), 'process.env.NODE_ENV': '"production"' },
});
