// Short commands beside a bare start of Node.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI } from '../corpus/folder.js';
import { measure } from './processes.js';
import { median, ms, ratioRow } from './timing.js';

const ROUNDS = 21;

export function* benchStartup(folder, scratch) {
  const [old, next] = ['old', 'new'].map((name) => join(folder, 'toml', name));
  const names = readdirSync(old).filter(
    (name) => name.endsWith('.toml') && readdirSync(next).includes(name),
  );
  const current = join(scratch, 'current');
  const rounds = names.slice(0, ROUNDS).map((name) => {
    const text = readFileSync(join(old, name), 'utf8');
    writeFileSync(current, text.replace(/^tags = \[/m, '$&"Ours", '));
    const commands = [
      ['-e', '0'],
      [CLI, '--version'],
      [CLI, 'merge-driver', join(old, name), current, join(next, name)],
    ];
    return commands.map((args) => 1000 * measure(args, 0).seconds);
  });
  const [bare, version, driver] = [0, 1, 2].map((index) =>
    median(rounds.map((round) => round[index])),
  );
  yield [`startup: bare Node takes ${ms(bare)}`];
  yield ratioRow(`startup: --version takes ${ms(version)}`, version / bare, 1.5);
  yield ratioRow(
    `startup: merge-driver on a rule with an added tag takes ${ms(driver)}`,
    driver / bare,
    6,
  );
}
