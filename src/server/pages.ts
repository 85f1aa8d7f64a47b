// The sign-in page, and the page behind it.
import { createHash } from 'node:crypto';
import type { FastifyReply } from 'fastify';

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
main { max-width: 24rem; margin: 14vh auto; padding: 0 1rem; }
label { display: block; margin-bottom: 1rem; }
input, button { font: inherit; padding: .4rem .7rem; box-sizing: border-box; }
form { margin-bottom: 1.5rem; }
input { display: block; width: 100%; }
[role=alert] { color: light-dark(#b3261e, #ffb4ab); }`;

/** Sends the form as JSON, with the header that every write needs. */
const SCRIPT = `
document.addEventListener('submit', async (event) => {
  event.preventDefault();
  const form = event.target;
  const body = JSON.stringify(Object.fromEntries(new FormData(form)));
  const headers = { 'content-type': 'application/json', 'kbn-xsrf': 'true' };
  const problem = await fetch(form.action, { method: form.dataset.method ?? 'POST', headers, body })
    .then(async (answer) => (answer.ok || answer.status === 401 && !form.password ? '' : (await answer.json()).message))
    .catch(() => 'The server does not answer. Check that it runs, and try again.');
  if (problem) document.querySelector('[role=alert]').textContent = problem;
  else location.assign('/');
});`;

function source(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}

const POLICY = `default-src 'none'; style-src ${source(STYLE)}; script-src ${source(SCRIPT)}; img-src data:; connect-src 'self'; form-action 'self'; frame-ancestors 'none'`;

/** Both texts are markup. */
function page(reply: FastifyReply, content: string, problem = ''): string {
  reply.type('text/html; charset=utf-8').header('content-security-policy', POLICY);
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>rulegraft</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
<main>
<h1>rulegraft</h1>
${content}
<p role="alert">${problem}</p>
</main>
<script>${SCRIPT}</script>
</html>
`;
}

export function signInPage(reply: FastifyReply, problem?: string): string {
  const form = `<form method="post" action="/api/rulegraft/login">
<label>User name <input name="username" autocomplete="username" required autofocus></label>
<label>Password <input name="password" type="password" autocomplete="current-password" required></label>
<button>Sign in</button>
</form>`;
  return page(reply, form, problem);
}

const FIRST_PASSWORD = `<form method="post" data-method="PUT" action="/api/rulegraft/me/password">
<label>You have no password yet. Choose one of 8 characters or more <input name="password" type="password" autocomplete="new-password" minlength="8" required></label>
<button>Set the password</button>
</form>`;

/** A user's name has no sign that means anything in markup. */
export function homePage(reply: FastifyReply, user: string, hasPassword: boolean): string {
  const content = `<p>You are signed in as <b>${user}</b>.</p>
<ul>
<li><a href="/api/detection_engine/rules/_find">Installed rules</a></li>
<li><a href="/internal/detection_engine/prebuilt_rules/status">Updates</a></li>
<li><a href="/api/rulegraft/openapi.json">The API, as OpenAPI</a></li>
</ul>
${hasPassword ? '' : FIRST_PASSWORD}
<form method="post" action="/api/rulegraft/logout"><button>Sign out</button></form>`;
  return page(reply, content);
}
