// Starts Chromium. The tests, the benchmark and the README's screenshot use this.
import { chromium } from 'playwright-core';
import { findChromium, missing } from './programs.js';

export function launchChromium() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error(missing('Chromium'));
  return chromium.launch({
    executablePath,
    // No name resolves, so only a server on this machine can be reached.
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
}

/** A browser session of its own. With a user, it is signed in. */
export async function newSession(browser, url, user, options) {
  const context = await browser.newContext({
    baseURL: url,
    viewport: { width: 1280, height: 800 },
    reducedMotion: 'reduce',
    ...options,
  });
  if (!user) return context;
  const { username, password } = user;
  const request = { data: { username, password }, headers: { 'kbn-xsrf': 'true' } };
  await context.request.post('/api/rulegraft/login', { ...request, failOnStatusCode: true });
  return context;
}
