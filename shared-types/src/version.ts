import manifest from '../package.json' with { type: 'json' };

/** The release's version, which the package and all its workspaces share. */
export const VERSION: string = manifest.version;
