// The commands and their options. A command's own code is loaded only when it runs.
import { Command } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { STRATEGIES } from '../merge/diff.ts';
import { ON_CONFLICT_OPTIONS, PICK_OPTIONS, TYPE_CHANGE_OPTIONS } from '../upgrade/options.ts';
import type { ReviewFlags, UpgradeFlags } from './flags.ts';
import { choice, outputPath, parseLink, repeated, withRegistry } from './options.ts';
import { addRemoteCommands } from './remote-commands.ts';
import { addServerCommands } from './server-commands.ts';

const EXIT_CODES = `
Exit codes:
  0  Nothing is left to decide.
  1  Some rules wait for a decision or could not be read. The rest is written.
  2  Nothing could be done, and nothing is written.`;

const MAIN_EXAMPLES = `
Examples:
  See what a new package would change. The older package holds the bases:
  $ rulegraft review rules_export.ndjson --package old.zip --package new.zip

  Upgrade, keeping your tuning:
  $ rulegraft upgrade rules_export.ndjson --package old.zip --package new.zip --out upgraded.ndjson

  From Kibana and back, with your copies, and with the packages downloaded:
  $ rulegraft pull --kibana https://kibana.example.org --out rules.ndjson
  $ rulegraft upgrade rules.ndjson --package latest --kibana-version 9.1.4 --copies --out upgraded.ndjson
  $ rulegraft push upgraded.ndjson --kibana https://kibana.example.org

  Keep the rules in a server with Kibana's API:
  $ rulegraft serve rules_export.ndjson --package old.zip --package new.zip`;

const REVIEW_EXAMPLES = `
Examples:
  What would change, and what needs a decision:
  $ rulegraft review rules_export.ndjson --package old.zip --package new.zip

  One rule's three-way diff:
  $ rulegraft review rules_export.ndjson --package old.zip --package new.zip --rule RULE_ID

  A page with word diffs, for the enabled Windows rules:
  $ rulegraft review rules_export.ndjson --package new.zip --enabled --tag "OS: Windows" --report review.html`;

const UPGRADE_EXAMPLES = `
Examples:
  Upgrade every rule that loses no tuning:
  $ rulegraft upgrade rules_export.ndjson --package old.zip --package new.zip --out upgraded.ndjson

  Apply your decisions, and write only what changed:
  $ rulegraft upgrade rules_export.ndjson --package old.zip --package new.zip --resolutions decisions.json --only-changed --out upgraded.ndjson

  Edit a folder of TOML rules in place:
  $ rulegraft upgrade my-rules --package latest --kibana-version 9.1.4 --write

  Write files that fit Kibana's import, and a report for a pull request:
  $ rulegraft upgrade rules_export.ndjson --package new.zip --out upgraded.ndjson --split --report upgrade.md`;

export function createProgram(): Command {
  const program = new Command('rulegraft')
    .description("Upgrade Elastic's prebuilt detection rules, and keep your tuning.")
    .version(manifest.version)
    .exitOverride()
    .showHelpAfterError('  Add --help to see the options, with examples.')
    .addHelpText('after', `${MAIN_EXAMPLES}\n${EXIT_CODES}`);

  withReviewOptions(program.command('review'))
    .description('Show what an upgrade would change. Writes no rules.')
    .addHelpText('after', `${REVIEW_EXAMPLES}\n${EXIT_CODES}`)
    .action(async (rules: string, flags: ReviewFlags) => {
      const { review } = await import('./review.ts');
      process.exitCode = await review(rules, flags);
    });

  withReviewOptions(program.command('upgrade'))
    .description('Write the upgraded rules, ready to import into Kibana.')
    .optionsGroup('Output:')
    .option('--out <file>', 'where to write the rules; - for standard output', outputPath)
    .option('--write', 'edit the rules in their own files instead')
    .option('--only-changed', 'write only the upgraded rules, with their lists and connectors')
    .option('--split', "write several files if one is too large for Kibana's import")
    .addHelpText('after', `${UPGRADE_EXAMPLES}\n${EXIT_CODES}`)
    .action(async (rules: string, flags: UpgradeFlags) => {
      const { upgrade } = await import('./upgrade.ts');
      process.exitCode = await upgrade(rules, flags);
    });

  addRemoteCommands(program);
  addServerCommands(program);
  return program;
}

function withReviewOptions(command: Command): Command {
  command
    .argument(
      '<rules>',
      'a rule export from Kibana, or a folder or file of TOML, JSON or YAML rules; - for standard input',
    )
    .optionsGroup('Input:')
    .option(
      '--package <package>',
      'a release of the vendor\'s rules, as a zip, tar.gz or folder, or a version or "latest" to download. Repeat it: the newest gives the targets, and all give bases',
      repeated,
    )
    .option('--encoding <name>', 'the legacy code page of the export, such as windows-1252')
    .optionsGroup('Downloads:');
  return withRegistry(command)
    .optionsGroup('Decisions:')
    .addOption(choice('--strategy <name>', 'how to merge', STRATEGIES))
    .addOption(choice('--pick <version>', 'which version to take', Object.keys(PICK_OPTIONS)))
    .addOption(
      choice(
        '--on-conflict <mode>',
        'which conflicts may be merged',
        Object.keys(ON_CONFLICT_OPTIONS),
      ),
    )
    .addOption(
      choice('--type-changes <mode>', 'whether to accept a new rule type', TYPE_CHANGE_OPTIONS),
    )
    .option('--resolutions <file>', 'your picks and values for single rules and fields, as JSON')
    .option('--copies', 'upgrade the copies of prebuilt rules too')
    .option(
      '--link <id=origin>',
      "a copy's origin: RULE_ID=ORIGIN_ID, with @VERSION for its base, or RULE_ID=none; repeat it for more",
      parseLink,
    )
    .optionsGroup('Filters:')
    .option('--rule <id>', 'only the rule with this rule_id; repeat it for more', repeated)
    .option('--tag <tag>', 'only rules with this tag; repeat it to require more', repeated)
    .option('--enabled', 'only rules that are enabled')
    .optionsGroup('Output:')
    .option('--json', 'print the report as JSON, and nothing else')
    .option(
      '--report <file>',
      'write the report as .json, .md or .html; repeat it for more',
      repeated,
    );
}
