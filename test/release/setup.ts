import { ensureClientBuilt } from '../../client/build.ts';
import { RELEASES } from './releases.ts';

/** Installs each release and builds its app, once for all of mocha's parallel workers. */
export async function mochaGlobalSetup() {
  await ensureClientBuilt();
  await Promise.all(
    RELEASES.map(async (release) => {
      await release.checkOut();
      // No test runs the app of release 1.
      if (release.number > 1) await (await release.import('client/build.ts')).ensureClientBuilt();
    }),
  );
}
