import { generateKeyPairSync, randomBytes, randomInt, randomUUID } from 'node:crypto';
import { existsSync, linkSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { getErrorCode, UserError } from '../lib/errors.ts';

const Identity = v.object({
  /** The format version of the data directory. */
  format: v.literal(1),
  /** Tokens contain the issuer's URL, so the issuer's port is persisted across runs. */
  port: v.number(),
  signingKey: v.looseObject({ kty: v.literal('RSA'), kid: v.string() }),
  cookieKey: v.string(),
});
export type Identity = v.InferOutput<typeof Identity>;

/** The issuer listens on 127.0.0.1, but angular-oauth2-oidc accepts plain http only for the host `localhost`. */
export function getIssuerUrl({ port }: Identity): string {
  return `http://localhost:${port}`;
}

/** Picks a port below the ephemeral range, so that it is likely to be free on the next run too. */
export function pickIssuerPort(): number {
  return randomInt(20_000, 30_000);
}

/** Loads the local user pool's keys. They are created on first use, so `token` works before the first `dev`. */
export function loadIdentity(dataDirectory: string): Identity {
  const file = join(dataDirectory, 'identity.json');
  if (!existsSync(file)) createIdentityFile(dataDirectory, file);
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), Identity), readFileSync(file, 'utf8'));
  if (!result.success)
    throw new UserError(
      `${file} is damaged, or from a later release. Deleting it ends all tokens, and keeps all data.`,
    );
  return result.output;
}

export function saveIdentity(dataDirectory: string, identity: Identity): void {
  renameSync(writeTemporaryIdentityFile(dataDirectory, identity), join(dataDirectory, 'identity.json'));
}

function createIdentityFile(dataDirectory: string, file: string): void {
  try {
    // Only a newly created directory gets a .gitignore: an existing one may contain other files.
    if (mkdirSync(dataDirectory, { recursive: true })) writeFileSync(join(dataDirectory, '.gitignore'), '*\n');
  } catch (error) {
    throw new UserError(
      `Cannot make the data directory ${dataDirectory} (${getErrorCode(error)}). Choose another with --data.`,
    );
  }
  const key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });
  const signingKey = { ...key, kty: 'RSA', kid: randomUUID(), alg: 'RS256', use: 'sig' } as const;
  const temporaryFile = writeTemporaryIdentityFile(dataDirectory, {
    format: 1,
    port: pickIssuerPort(),
    signingKey,
    cookieKey: randomBytes(32).toString('hex'),
  });
  try {
    // `linkSync` fails if `file` exists, so concurrent processes all read the first one's identity.
    linkSync(temporaryFile, file);
  } catch (error) {
    if (getErrorCode(error) !== 'EEXIST') throw error;
  } finally {
    rmSync(temporaryFile);
  }
}

function writeTemporaryIdentityFile(dataDirectory: string, identity: Identity): string {
  const file = join(dataDirectory, `identity.${process.pid}.tmp`);
  writeFileSync(file, JSON.stringify(identity), { mode: 0o600 });
  return file;
}
