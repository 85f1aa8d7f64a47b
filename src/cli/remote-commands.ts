// The commands that talk to a live Kibana or work within git, and their options.
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { DriverFlags, PullFlags, PushFlags } from './flags.ts';
import { caFileOption, cacheOption, choice, outputPath, withSettings } from './options.ts';

const CREDENTIALS = `
Credentials come from the environment: KIBANA_API_KEY, or KIBANA_USERNAME and KIBANA_PASSWORD.`;

const PULL_EXAMPLES = `${CREDENTIALS}

Examples:
  $ rulegraft pull --kibana https://kibana.example.org --out rules.ndjson
  $ rulegraft pull --kibana https://kibana.example.org --space soc --format toml --out my-rules`;

const PUSH_EXAMPLES = `${CREDENTIALS}

Examples:
  $ rulegraft push upgraded.ndjson --kibana https://kibana.example.org --dry-run
  $ rulegraft push my-rules --kibana https://kibana.example.org --space soc --yes

Exit codes:
  0  Kibana has all that the file has, or would have.
  1  Some rules were refused or failed. The rest is pushed.
  2  Nothing could be done, and nothing is changed.`;

const DRIVER_EXAMPLES = `
Example:
  In a clone of a rule repository, once:
  $ rulegraft merge-driver --install

Exit codes:
  0  The merge is clean.
  1  There are conflicts, between markers in CURRENT.
  2  Nothing could be done, and CURRENT is as it was.`;

function withKibana(command: Command): Command {
  return withSettings(
    command,
    new Option('--kibana <url>', "Kibana's address").makeOptionMandatory(),
    new Option('--space <id>', 'the space; by default that of the address, or the default space'),
    caFileOption(),
    cacheOption(),
  );
}

function parseSize(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a number from 1 to 999.');
}

export function addRemoteCommands(program: Command): void {
  withKibana(program.command('pull'))
    .description("Write a Kibana space's rules as an export, or as a folder of TOML.")
    .requiredOption(
      '--out <path>',
      'the file, or for TOML the folder; - for standard output',
      outputPath,
    )
    .addOption(choice('--format <name>', 'what to write', ['ndjson', 'toml']))
    .addHelpText('after', PULL_EXAMPLES)
    .action(async (flags: PullFlags) => (await import('./pull.ts')).pull(flags));

  withKibana(program.command('push'))
    .description('Write upgraded rules to Kibana, after showing what will change.')
    .argument('<rules>', 'what upgrade wrote: a file, or a folder; - for standard input')
    .option('--dry-run', 'only show what would be done')
    .option('--yes', 'do not ask')
    .option('--backup <file>', "where to save Kibana's rules first; by default a new file here")
    .option('--json', 'print the result as JSON, and nothing else')
    .addHelpText('after', PUSH_EXAMPLES)
    .action(async (rules: string, flags: PushFlags) => {
      process.exitCode = await (await import('./push.ts')).push(rules, flags);
    });

  program
    .command('merge-driver')
    .description('Merge rule files within git merge and git rebase. The result replaces CURRENT.')
    .argument('[base]', "the common ancestor: git's %O")
    .argument('[current]', "our side: git's %A")
    .argument('[target]', "their side: git's %B")
    .option('--install', 'set the driver up in this clone')
    .option('--path <name>', "the file's name, for messages: git's %P")
    .option('--marker-size <number>', "the length of conflict markers: git's %L", parseSize, 7)
    .addHelpText('after', DRIVER_EXAMPLES)
    .action(async (base = '', current = '', target = '', flags: DriverFlags, command: Command) => {
      if (flags.install ? base : !target)
        command.error('error: give BASE, CURRENT and TARGET, or --install');
      if (flags.install) return (await import('./install-driver.ts')).installDriver();
      const paths = { base: String(base), current: String(current), target: String(target) };
      process.exitCode = await (await import('./merge-driver.ts')).mergeDriver(paths, flags);
    });
}
