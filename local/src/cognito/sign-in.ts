import type Provider from 'oidc-provider';
import { Secret, TOTP } from 'otpauth';
import { type Handler, readBody } from '../lib/http.ts';
import type { Spec } from '../program/deployment.ts';
import { renderErrorPage, renderSignInPage, renderTotpPage } from './pages.ts';
import { deriveSubject } from './tokens.ts';
import type { PoolUsers } from './users.ts';

const TOTP_KEY_PATTERN = /^[A-Z2-7]{32}$/;

/** The hosted sign-in page. It asks for a user name with no password, then for a TOTP code if `pool` requires MFA. */
export function createSignInHandler(pool: Spec<'cognito/userPool'>, provider: Provider, users: PoolUsers): Handler {
  return async (request, response) => {
    const interaction = await provider.interactionDetails(request, response).catch(() => undefined);
    if (!interaction) return renderErrorPage('This sign-in has expired. Start again from the app.');
    const form = new URLSearchParams((await readBody(request, 4096))?.toString());
    const name = form.get('login')?.trim();
    const isSignUpClosed = pool.adminCreateUserConfig.allowAdminCreateUserOnly;
    if (!name) return renderSignInPage(isSignUpClosed);

    const accountId = deriveSubject(name);
    const existingUser = await users.find(accountId);
    if (isSignUpClosed && !(await users.isInvited(name)))
      return renderSignInPage(isSignUpClosed, `${name} has not been invited.`);
    if (existingUser?.disabled) return renderSignInPage(isSignUpClosed, `${name} is disabled.`);

    const user = { name, admin: form.has('admin'), totpKey: existingUser?.totpKey };
    if (pool.mfaConfiguration === 'ON' || (pool.mfaConfiguration === 'OPTIONAL' && user.totpKey)) {
      const newTotpKey = user.totpKey
        ? undefined
        : (form.get('key')?.match(TOTP_KEY_PATTERN)?.[0] ?? new Secret().base32);
      user.totpKey ??= newTotpKey;
      const token = form.get('code')?.trim();
      if (!token) return renderTotpPage(user, newTotpKey);
      if (new TOTP({ secret: user.totpKey }).validate({ token }) === null) {
        return renderTotpPage(user, newTotpKey, 'That code is not right.');
      }
    }
    await users.recordSignIn(user, { totpKey: user.totpKey });
    const location = await provider.interactionResult(request, response, { login: { accountId }, consent: {} });
    return { status: 303, headers: { location } };
  };
}
