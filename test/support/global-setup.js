// One PostgreSQL for the whole run. Each store in the tests is a database of its own on it.
import { startPostgres } from './postgres.js';
import { findChromium, findPostgres, missing } from './programs.js';

export default async function setUp(project) {
  const absent = Object.entries({ Chromium: findChromium(), PostgreSQL: findPostgres() })
    .filter(([, path]) => !path)
    .map(([name]) => missing(name));
  if (absent.length > 0 && process.env.CI) throw new Error(absent.join('\n'));

  const given = process.env.RULEGRAFT_TEST_DATABASE_URL;
  const postgres = given || !findPostgres() ? undefined : await startPostgres();
  project.provide('postgresUrl', given || postgres?.url);
  return async () => {
    await postgres?.remove();
    for (const message of absent) console.warn(`Some tests were left out. ${message}`);
  };
}
