// Finds and starts Chromium. The tests, the benchmark and the README's screenshot use this.
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';

function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The one that RULEGRAFT_TEST_CHROMIUM names, else one that is installed, else npm's for Linux. */
export async function findChromium() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const installed = [
    ...NAMES.flatMap((name) => folders.map((folder) => join(folder, name))),
    MAC_CHROME,
  ];
  const executablePath = process.env.RULEGRAFT_TEST_CHROMIUM || installed.find(isProgram);
  if (executablePath) return { executablePath };
  if (process.platform !== 'linux' || process.arch !== 'x64')
    throw new Error('No Chromium was found. Name one in RULEGRAFT_TEST_CHROMIUM.');

  // This makes the package unpack the libraries and fonts that a bare system lacks.
  process.env.AWS_EXECUTION_ENV ??= 'AWS_Lambda_nodejs20.x';
  const { default: packed } = await import('@sparticuz/chromium');
  return { executablePath: await packed.executablePath(), env: { ...process.env } };
}

export async function launchChromium(found) {
  return chromium.launch({
    ...(found ?? (await findChromium())),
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
