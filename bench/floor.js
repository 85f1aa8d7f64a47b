// The least that any upgrade must do: parse the export, inflate and parse each base and target,
// and write the targets. It shares no code with rulegraft, and checks nothing.
// Usage: node floor.js EXPORT.ndjson.gz OUT OLD.zip NEW.zip
import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync, inflateRawSync } from 'node:zlib';

const [exportPath, out, ...packagePaths] = process.argv.slice(2);

/** rule_id → version → a function that parses that asset. */
function indexZip(path) {
  const zip = readFileSync(path);
  const end = zip.lastIndexOf('PK\x05\x06');
  const rules = new Map();
  for (let at = zip.readUInt32LE(end + 16), left = zip.readUInt16LE(end + 10); left > 0; left--) {
    const nameEnd = at + 46 + zip.readUInt16LE(at + 28);
    const [, id, version] =
      /([^/]+)_(\d+)\.json$/.exec(zip.toString('utf8', at + 46, nameEnd)) ?? [];
    const [size, header] = [zip.readUInt32LE(at + 20), zip.readUInt32LE(at + 42)];
    at = nameEnd + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
    if (!id) continue;
    if (!rules.has(id)) rules.set(id, new Map());
    rules.get(id).set(Number(version), () => {
      const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
      return JSON.parse(inflateRawSync(zip.subarray(start, start + size)).toString()).attributes;
    });
  }
  return rules;
}

const packages = packagePaths.map(indexZip);
const lines = gunzipSync(readFileSync(exportPath)).toString().split('\n').filter(Boolean);
const targets = [];
for (const rule of lines.map((line) => JSON.parse(line))) {
  const versions = packages.at(-1).get(rule.rule_id);
  const latest = versions ? Math.max(...versions.keys()) : 0;
  if (!(latest > rule.version)) continue;
  packages.map((index) => index.get(rule.rule_id)?.get(rule.version)).find(Boolean)?.();
  targets.push(JSON.stringify(versions.get(latest)()));
}
writeFileSync(out, `${targets.join('\n')}\n`);
