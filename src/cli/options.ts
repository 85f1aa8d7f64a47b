// Helpers for declaring options.
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Link } from '../upgrade/copies/link.ts';
import { STANDARD_STREAM } from './flags.ts';

export function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Another name for standard output must keep the report out of it too. */
export function outputPath(path: string): string {
  return path === '/dev/stdout' ? STANDARD_STREAM : path;
}

/** The first choice is the default. */
export function choice(flags: string, description: string, choices: readonly string[]): Option {
  return new Option(flags, description).choices(choices).default(choices[0]);
}

/** Each is also read from the environment, as RULEGRAFT_ and its name, unless that is empty. */
export function withSettings(command: Command, ...options: Option[]): Command {
  for (const option of options) {
    const name = `RULEGRAFT_${option.name().replaceAll('-', '_').toUpperCase()}`;
    command.addOption(process.env[name] === '' ? option : option.env(name));
  }
  return command;
}

export const DEFAULT_REGISTRY = 'https://epr.elastic.co';

export function caFileOption(): Option {
  return new Option('--ca-file <file>', "a private authority's certificate, to trust too");
}

export function cacheOption(): Option {
  return new Option(
    '--cache <folder>',
    'where rulegraft keeps what it can do without; by default your cache folder',
  );
}

export function withRegistry(command: Command): Command {
  return withSettings(
    command,
    new Option('--kibana-version <version>', 'the version of your Kibana, which "latest" needs'),
    new Option('--registry <url>', "Elastic's package registry, or a mirror").default(
      DEFAULT_REGISTRY,
    ),
    cacheOption(),
    caFileOption(),
  );
}

/** `COPY=ORIGIN`, `COPY=ORIGIN@VERSION` or `COPY=none`. */
export function parseLink(text: string, earlier: readonly [string, Link][] = []): [string, Link][] {
  const [, ruleId, origin, version] = /^(.+)=([^=@]+)(?:@([1-9]\d{0,8}))?$/.exec(text) ?? [];
  if (!ruleId || !origin) {
    throw new InvalidArgumentError(
      'Write RULE_ID=ORIGIN_ID, RULE_ID=ORIGIN_ID@VERSION or RULE_ID=none.',
    );
  }
  const link =
    origin === 'none' ? null : { rule_id: origin, ...(version && { version: Number(version) }) };
  return [...earlier, [ruleId, link]];
}
