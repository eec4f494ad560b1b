import { loadIdentity } from '../../local/src/cognito/identity.ts';
import { registerUser } from '../../local/src/cognito/registrations.ts';
import { issueAccessToken, TOKEN_LIFETIME_SECONDS } from '../../local/src/cognito/tokens.ts';
import { DATA_FLAG, parseArguments, parseIntegerFlag } from './options.ts';

const TEN_YEARS_SECONDS = 10 * 365 * 86_400;

export async function runTokenCommand(args: string[]): Promise<void> {
  const { flags, operand: name } = parseArguments(
    args,
    {
      data: DATA_FLAG,
      admin: { type: 'boolean', default: false },
      'expires-in': { type: 'string', default: String(TOKEN_LIFETIME_SECONDS) },
    },
    'NAME',
  );
  const expiresIn = parseIntegerFlag('--expires-in', flags['expires-in'], -TEN_YEARS_SECONDS, TEN_YEARS_SECONDS);
  console.log(await issueAccessToken(loadIdentity(flags.data), { name, admin: flags.admin }, expiresIn));
  registerUser(flags.data, { name, admin: flags.admin });
}
