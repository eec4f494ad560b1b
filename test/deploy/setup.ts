import { ensureClientBuilt } from '../../client/build.ts';
import { RELEASES } from '../release/releases.ts';
import { installTools } from './tools.ts';

/** Installs the shared tools and builds once, so that mocha's parallel workers do not each start an installation. */
export async function mochaGlobalSetup() {
  await installTools();
  await Promise.all([ensureClientBuilt(), ...RELEASES.map(({ checkOut }) => checkOut())]);
}
