import { escapeMarkup, type HttpResponse } from '../lib/http.ts';
import type { User } from './tokens.ts';

const HTML_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'cache-control': 'no-store',
  'x-frame-options': 'DENY',
};

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { margin: 0; min-height: 100vh; display: grid; place-items: center; background: light-dark(#f4f5f9, #12141a) }
main { box-sizing: border-box; width: min(24rem, 92vw); padding: 2rem; border-radius: 1rem; background: light-dark(#fff, #1d2029);
  box-shadow: 0 1px 3px #0002 }
h1 { margin: 0; font-size: 1.4rem }
p { color: light-dark(#555b6b, #a9afc0) }
[role=alert] { color: light-dark(#b3261e, #ffb4ab) }
code { overflow-wrap: anywhere }
label { display: block; margin-top: 1rem }
input[type=text], button { box-sizing: border-box; width: 100%; padding: .6rem .75rem; border-radius: .5rem; font: inherit }
input[type=text] { margin-top: .25rem; border: 1px solid #888 }
button { margin-top: 1.25rem; border: 0; background: #4f46e5; color: #fff; font-weight: 600; cursor: pointer }`;

function renderPage(title: string, content: string, errorMessage?: string): HttpResponse {
  const alert = errorMessage ? `<p role="alert">${escapeMarkup(errorMessage)}</p>` : '';
  const body = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><link rel="icon" href="data:,"><style>${STYLE}</style><main><h1>${title}</h1>${alert}${content}</main></html>`;
  return { status: errorMessage ? 400 : 200, headers: HTML_HEADERS, body };
}

export function renderSignInPage(isSignUpClosed: boolean, errorMessage?: string): HttpResponse {
  const signUpNotice = isSignUpClosed
    ? 'Sign-up is closed. To invite a name, run <code>todo-stack token NAME</code> once.'
    : 'Any name works, and each has its own todos.';
  return renderPage(
    'Sign in to todo-stack',
    `<p>This page stands in for Cognito on your machine. ${signUpNotice}</p>
<form method="post"><label for="login">User name</label>
<input id="login" type="text" name="login" required maxlength="128" pattern=".*\\S.*" autofocus autocomplete="username" autocapitalize="none">
<label><input type="checkbox" name="admin"> Administrator</label><button>Sign in</button></form>`,
    errorMessage,
  );
}

/** `newTotpKey` is set for a user who has not yet enrolled an authenticator app. */
export function renderTotpPage(
  { name, admin }: User,
  newTotpKey: string | undefined,
  errorMessage?: string,
): HttpResponse {
  const hiddenInputs = Object.entries({ login: name, admin: admin ? 'on' : undefined, key: newTotpKey }).map(
    ([field, value]) => (value ? `<input type="hidden" name="${field}" value="${escapeMarkup(value)}">` : ''),
  );
  return renderPage(
    'Enter your code',
    `${newTotpKey ? `<p>Add this key to an authenticator app: <code>${newTotpKey}</code></p>` : ''}
<form method="post">${hiddenInputs.join('')}<label for="code">Code from your authenticator app</label>
<input id="code" type="text" name="code" required inputmode="numeric" autofocus autocomplete="one-time-code">
<button>Sign in</button></form>`,
    errorMessage,
  );
}

export function renderErrorPage(message: string): HttpResponse {
  return renderPage('That did not work', '', message);
}
