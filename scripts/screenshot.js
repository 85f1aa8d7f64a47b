// Makes the README's picture: the review of one of the sample's rules.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchChromium, newSession } from '../test/support/chromium.js';
import { ADMIN, serve } from '../test/support/serve.js';

const root = join(import.meta.dirname, '..');
const data = mkdtempSync(join(tmpdir(), 'rulegraft-screenshot-'));
const packages = ['1.0.0', '1.1.0'].flatMap((name) => [
  '--package',
  join(root, 'sample/packages', name),
]);
const server = await serve([join(root, 'sample/rules_export.ndjson'), ...packages, '--data', data]);
const browser = await launchChromium();
try {
  const screen = { viewport: { width: 1400, height: 590 }, deviceScaleFactor: 1.5 };
  const page = await (await newSession(browser, server.url, ADMIN, screen)).newPage();
  await page.goto('/app/rules/updates?rule=windows-encoded-powershell');
  await page.getByText(/^\d+ of \d+$/).waitFor();
  await page.getByLabel('Versions to compare').selectOption('Base vs Target');
  await page.getByRole('dialog').screenshot({ path: join(root, 'docs/images/review.png') });
} finally {
  await browser.close();
  await server.stop();
  rmSync(data, { recursive: true, force: true });
}
