import { expect, onTestFinished, test } from 'vitest';
import { scratch } from '../support/files.js';
import { ORIGINAL, REVISED, rule } from '../support/rules.js';
import { ok, RULES } from '../support/serve.js';
import { newStore, packageZip, startServer } from '../support/server.js';
import { registry } from '../support/stand-in.js';
import {
  button,
  byRole,
  dialog,
  input,
  row,
  seriousFaults,
  sharedBrowser,
  tab,
  toast,
} from '../support/web.js';

const EXCLUSION = ' and not host.name:lab';

const browsing = sharedBrowser();

test('a journey: check for updates, link copies, fetch their base, and update one', async () => {
  const peer = await registry({
    '9.1.1': packageZip('9.1.1', [ORIGINAL]),
    '9.1.2': packageZip('9.1.2', [REVISED]),
  });
  onTestFinished(peer.close);
  const server = await startServer(await newStore('sqlite'), [
    '--registry',
    peer.url,
    '--cache',
    scratch(),
  ]);
  const copy = {
    ...ORIGINAL,
    rule_id: 'copy',
    name: 'Netcat Shell [Duplicate]',
    query: ORIGINAL.query + EXCLUSION,
  };
  await ok(
    server.api.import([
      copy,
      rule({ rule_id: 'own', name: 'Payroll', description: 'Pay.', query: 'file.name:pay*' }),
    ]),
  );
  const page = await browsing.newPage(await browsing.session(server.url));
  await page.goto('/app/files');
  await input(page, "Your Kibana's version").fill('9.1');
  await button(page, 'Check for updates').click();
  await expect(page.getByText('Release 9.1.2 is the newest')).toShow();
  expect(peer.downloads()).toEqual([]);
  await button(page, 'Download it').click();
  await byRole('link', page, 'Copies').click();

  await expect(row(page, copy.name)).toShow(['Found', 'Base unknown', 'the same description']);
  await button(row(page, 'Payroll'), 'Set origin').click();
  const form = dialog(page, 'Set the origin');
  await input(form, 'Name or rule_id of the prebuilt rule').fill('shell net');
  await byRole('radio', form, 'Netcat Shell').click();
  expect(await seriousFaults(page)).toEqual([]);
  await button(form, 'Link').click();
  await button(row(page, 'Payroll'), 'Not a copy').click();
  await expect(button(row(page, 'Payroll'), 'Look again')).toShow();
  await button(page, 'Link 1 found copy').click();
  await expect(row(page, copy.name)).toShow('Linked');
  expect(await seriousFaults(page)).toEqual([]);

  await tab(page, /^Rule updates/).click();
  await expect(row(page, copy.name)).toShow(['Copy', '? → 5']);
  await button(page, 'Download their bases').click();
  await expect(row(page, copy.name)).toShow('3 → 5');
  await button(page, 'Review rule').click();
  await button(page, 'Update rule').click();
  await expect(toast(page, '1 rule updated')).toShow();
  expect(await ok(server.api.get(`${RULES}?rule_id=copy`))).toMatchObject({
    name: copy.name,
    query: REVISED.query + EXCLUSION,
    immutable: false,
  });
});
