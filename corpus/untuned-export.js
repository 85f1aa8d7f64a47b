// A real export of prebuilt rules that nobody tuned: only a type change may conflict.
import { join } from 'node:path';
import { packagePath, RELEASES } from './folder.js';
import { upgrade } from './upgrade.js';

export function* checkUntunedExport(folder, scratch) {
  const path = join(folder, 'exports', 'prebuilt-and-copies.ndjson');
  const packages = RELEASES.map((version) => packagePath(folder, version));
  const { summary, rules } = upgrade(path, packages, 'structural', join(scratch, 'untuned.ndjson'));
  const sameType = rules.filter((rule) => !rule.fields.type);
  const conflicts = sameType
    .filter((rule) => rule.conflict !== 'NONE')
    .map(({ rule_id, fields }) => {
      const names = Object.keys(fields).filter((name) => fields[name].conflict !== 'NONE');
      return `${rule_id} ${names.join('+')}`;
    });
  yield ['untuned export: rules', summary.rules, 185];
  yield ['untuned export: updates', summary.updates];
  yield ['untuned export: failed', summary.failed, 0];
  yield ['untuned export: type changes', rules.length - sameType.length];
  yield ['untuned export: other conflicts', conflicts.length, 0, conflicts];
}
