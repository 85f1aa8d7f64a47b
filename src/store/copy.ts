// Copies one database into another, of the same format and of either kind.
import { sql } from 'kysely';
import { bodiesAtOnce, type Sql, type Tables } from './tables.ts';

/** Each table's primary key. Sign-ins are not copied. */
const KEYS: {
  readonly [T in Exclude<keyof Tables, 'tickets' | 'sign_in_failures'>]: (keyof Tables[T])[];
} = {
  store: ['uuid'],
  spaces: ['id'],
  history: ['space', 'entry'],
  rules: ['id'],
  operations: ['id'],
  attachments: ['bundle', 'key'],
  packages: ['id'],
  assets: ['rule_key', 'version', 'package'],
  asset_bodies: ['digest'],
  users: ['name'],
  api_keys: ['id'],
};

/** Replaces all that `to` holds. */
export async function copyTables(from: Sql, to: Sql): Promise<void> {
  const sizes = await from
    .selectFrom('store')
    .select('largest')
    .union(from.selectFrom('spaces').select('largest'))
    .execute();
  const limit = Math.min(...sizes.map((size) => bodiesAtOnce(size, 200)));
  await to.deleteFrom('tickets').execute();
  for (const table of Object.keys(KEYS) as (keyof typeof KEYS)[]) {
    const key = sql.join(KEYS[table].map((column) => sql.ref(column)));
    await to.deleteFrom(table).execute();
    for (let after = sql``; ;) {
      const page = sql<
        Record<string, string | number | null>
      >`select * from ${sql.table(table)} ${after} order by ${key} limit ${limit}`;
      const { rows } = await page.execute(from);
      const last = rows.at(-1);
      if (!last) break;
      await to.insertInto(table).values(rows).execute();
      after = sql`where (${key}) > (${sql.join(KEYS[table].map((column) => last[column]))})`;
    }
  }
}

/** Whether anyone has put a rule, a package, a space or a second user into it. */
export async function isInUse(db: Sql): Promise<boolean> {
  const most = { history: 0, packages: 0, attachments: 0, api_keys: 0, spaces: 1, users: 1 };
  for (const [table, count] of Object.entries(most)) {
    const { rows } = await sql`select 1 as found from ${sql.table(table)} limit 2`.execute(db);
    if (rows.length > count) return true;
  }
  return false;
}
