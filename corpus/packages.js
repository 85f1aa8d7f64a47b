// The rules of a package, read with none of rulegraft's code.
import { readFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { packagePath } from './folder.js';

export function readPackage(folder, version) {
  const filter = ({ name }) => /\/security_rule\/.+\.json$/.test(name);
  const files = unzipSync(readFileSync(packagePath(folder, version)), { filter });
  return Object.values(files).map((bytes) => JSON.parse(strFromU8(bytes)).attributes);
}
