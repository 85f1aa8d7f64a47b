// The commands that work on the server's database, and their options.
import { isIP } from 'node:net';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { STRATEGIES } from '../merge/diff.ts';
import type { ServeFlags, StoreFlags } from './flags.ts';
import { choice, repeated, withRegistry, withSettings } from './options.ts';

const SERVE_EXAMPLES = `
RULEGRAFT_ADMIN_PASSWORD sets the password of the first user, admin. While it has none, each start
prints a one-time sign-in link.

Examples:
  Load an export and two packages. Starting so again overwrites nothing:
  $ rulegraft serve rules_export.ndjson --package old.zip --package new.zip

  One of several instances on PostgreSQL, behind a proxy:
  $ RULEGRAFT_DATABASE_URL=postgres://rulegraft@db/rulegraft rulegraft serve --host 0.0.0.0 --trust-proxy 10.0.0.0/8`;

function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a number from 0 to 65535.');
}

/** An empty value is most often a shell's unset variable. As a host it would mean every address. */
function filled(advice: string): (text: string) => string {
  return (text) => {
    if (text.trim() !== '') return text;
    throw new InvalidArgumentError(advice);
  };
}

function parseProxies(text: string): string {
  const isNetwork = (item: string): boolean => {
    const [, address = '', bits = '1'] = /^\s*([^/\s]+)(?:\/(\d+))?\s*$/.exec(item) ?? [];
    return (
      isIP(address) > 0 && Number(bits) >= 1 && Number(bits) <= (isIP(address) === 4 ? 32 : 128)
    );
  };
  if (text.split(',').every(isNetwork)) return text;
  throw new InvalidArgumentError(
    'Give addresses or networks with commas between, such as 127.0.0.1,10.0.0.0/8.',
  );
}

function withStore(command: Command): Command {
  return withSettings(
    command,
    new Option(
      '--data <folder>',
      'where the SQLite database is; by default your data folder',
    ).argParser(filled('Give a folder.')),
    new Option('--database-url <url>', 'a PostgreSQL database to use instead').argParser(
      filled('Give a URL that starts with postgres://.'),
    ),
  );
}

/** A flag for one kind of database wins over the environment's setting for the other. */
function chosen<T extends StoreFlags>(flags: T, command: Command): T {
  const [data, url] = ['data', 'databaseUrl'].map((name) => command.getOptionValueSource(name));
  if (data === 'cli' && url === 'env') return { ...flags, databaseUrl: undefined };
  return url === 'cli' && data === 'env' ? { ...flags, data: undefined } : flags;
}

export function addServerCommands(program: Command): void {
  const serve = program
    .command('serve')
    .description("Serve the web app and Kibana's rule API, on SQLite or PostgreSQL.")
    .argument(
      '[rules]',
      'a rule export or folder to load into the default space; - for standard input',
    )
    .option(
      '--package <package>',
      "a release of the vendor's rules to add to the catalog: a path, a version or latest; repeat it for more",
      repeated,
    )
    .option('--encoding <name>', 'the legacy code page of the export, such as windows-1252')
    .option('--copies', 'link the copies of prebuilt rules in the default space to their origins');
  withSettings(
    withRegistry(withStore(serve)),
    new Option('--host <address>', 'the address to listen on')
      .argParser(filled('Give an address, such as 127.0.0.1.'))
      .default('127.0.0.1'),
    new Option('--port <number>', 'the port; 0 picks a free one')
      .argParser(parsePort)
      .default(5611),
    choice('--strategy <name>', 'how to merge', STRATEGIES),
    new Option(
      '--trust-proxy <addresses>',
      'the proxies whose X-Forwarded headers are believed',
    ).argParser(parseProxies),
    choice('--log-level <level>', 'what to log', ['info', 'warn', 'error', 'silent']),
  )
    .addHelpText('after', SERVE_EXAMPLES)
    .action(async (rules: string | undefined, flags: ServeFlags, command: Command) => {
      await (await import('./serve.ts')).serve(rules, chosen(flags, command));
    });

  withStore(program.command('backup'))
    .description("Copy the server's database into one file. Servers may keep running.")
    .argument('<file>', 'the new file')
    .action(async (file: string, flags: StoreFlags, command: Command) => {
      await (await import('./backup.ts')).backupCommand(file, chosen(flags, command));
    });

  withStore(program.command('restore'))
    .description('Fill a new database, of either kind, from a backup.')
    .argument('<file>', 'a file that backup wrote')
    .action(async (file: string, flags: StoreFlags, command: Command) => {
      await (await import('./backup.ts')).restoreCommand(file, chosen(flags, command));
    });
}
