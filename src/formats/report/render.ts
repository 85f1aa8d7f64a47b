import { extname } from 'node:path';
import { checkArgument, checkOptionNames, InputError } from '../../input-error.ts';
import { objectOf } from '../../rule/json.ts';
import type { Report } from '../../upgrade/report.ts';
import { writeFiles, type OutputFile } from '../write-files.ts';

type Renderer = (report: Report, isReview: boolean) => Iterable<string>;

/** Loaded on demand: most runs write no report. */
const RENDERERS = new Map<string, () => Promise<Renderer>>([
  ['.json', async () => (await import('./json.ts')).jsonReport],
  ['.md', async () => (await import('./markdown.ts')).markdownReport],
  ['.html', async () => (await import('./html.ts')).htmlReport],
]);

export function rendererFor(path: string): () => Promise<Renderer> {
  const load = RENDERERS.get(extname(path).toLowerCase());
  if (load) return load;
  throw new InputError({
    code: 'invalid',
    file: path,
    reason: "A report's name says its format, and this one names none.",
    remedy: `End it in one of: ${[...RENDERERS.keys()].join(', ')}.`,
  });
}

export async function reportFile(
  path: string,
  report: Report,
  isReview: boolean,
): Promise<OutputFile> {
  const render = await rendererFor(path)();
  return { path, chunks: render(report, isReview) };
}

export interface ReportOptions {
  /** Word the report for a review, which upgraded nothing yet. */
  readonly review?: boolean | undefined;
}

/** Writes a report as `.json`, `.md` or a self-contained `.html`, by the ending of `path`. */
export async function writeReport(
  path: string,
  report: Report,
  options: ReportOptions = {},
): Promise<void> {
  checkArgument(
    'report',
    report,
    'summary' in objectOf(report),
    'that member of what upgradeRules gives, or what reviewRules gives',
  );
  checkOptionNames(options, ['review']);
  await writeFiles([await reportFile(path, report, options.review ?? false)]);
}
