import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { problemOf, scratch } from '../../test/support/files.js';
import { MIB } from './limits.ts';
import { writeFiles } from './write-files.ts';

function contents(folder) {
  return Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
  );
}

test('when one file cannot be written, none is', async () => {
  const folder = scratch({ out: 'old' });
  const files = ['out', 'missing/report'].map((name) => ({
    path: join(folder, name),
    chunks: ['new'],
  }));
  expect(await problemOf(writeFiles(files))).toMatchObject({
    code: 'cannot-write',
    file: files[1].path,
  });
  expect(contents(folder)).toEqual({ out: 'old' });
});

test('an abort in mid-write leaves the old file, and nothing else', async () => {
  const folder = scratch({ out: 'old' });
  const controller = new AbortController();
  function* chunks() {
    yield 'x'.repeat(MIB);
    controller.abort(new Error('stopped'));
    yield 'more';
  }
  await expect(
    writeFiles([{ path: join(folder, 'out'), chunks: chunks() }], controller.signal),
  ).rejects.toThrow('stopped');
  expect(contents(folder)).toEqual({ out: 'old' });
});

test('a replaced file keeps its mode, and a link to it stays a link', async () => {
  const folder = scratch({ out: 'old' });
  chmodSync(join(folder, 'out'), 0o600);
  symlinkSync('out', join(folder, 'link'));
  await writeFiles([{ path: join(folder, 'link'), chunks: ['new'] }]);
  expect(contents(folder)).toEqual({ link: 'new', out: 'new' });
  expect(statSync(join(folder, 'out')).mode & 0o777).toBe(0o600);
  expect(lstatSync(join(folder, 'link')).isSymbolicLink()).toBe(true);
});
