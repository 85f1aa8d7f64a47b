// One PostgreSQL for the whole run. Each store in the tests is a database of its own on it.
import { findChromium } from './chromium.js';
import { startPostgres } from './postgres.js';

export default async function setUp(project) {
  // Once, since npm's has to be unpacked.
  project.provide('chromium', await findChromium());
  const given = process.env.RULEGRAFT_TEST_DATABASE_URL;
  const postgres = given ? undefined : await startPostgres();
  project.provide('postgresUrl', given ?? postgres.url);
  return () => postgres?.remove();
}
