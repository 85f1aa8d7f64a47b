// Finds the programs that the tests drive. They come from the system, not from npm.
import { accessSync, constants, existsSync, readdirSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';

const MAC_CHROME = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';
const DEBIAN_POSTGRES = '/usr/lib/postgresql';

function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

function onPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name)));
}

export function findChromium() {
  const installed = [...onPath('chromium', 'chromium-browser', 'google-chrome'), MAC_CHROME];
  return process.env.RULEGRAFT_TEST_CHROMIUM || installed.find(isProgram);
}

/** The folder of `initdb` and `postgres`. Debian keeps them off the PATH. */
export function findPostgres() {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const debian = versions.sort((a, b) => b - a).map((name) => join(DEBIAN_POSTGRES, name, 'bin'));
  return [...onPath('initdb').map(dirname), ...debian].find((folder) =>
    ['initdb', 'postgres'].every((name) => isProgram(join(folder, name))),
  );
}

export function missing(name) {
  return `${name} is not installed. On Debian or Ubuntu: apt-get install ${name.toLowerCase()}`;
}
