// Whether Kibana's rule is still the one that a file was made from.
import { mayBeTuned, saysCustomized, saysPrebuilt } from '../rule/customized.ts';
import type { Rule, StoredRule } from '../rule/rule.ts';
import { revisionOf } from '../upgrade/assemble.ts';
import { isToml, type InputRule } from '../upgrade/input.ts';
import type { Journal } from './journal.ts';

export const CHANGED = 'It has changed in Kibana since the pull. Pull and upgrade again.';

function changed(file: string | undefined, rule: Rule, live: StoredRule): string {
  if (
    saysPrebuilt(live) &&
    !mayBeTuned(live) &&
    live.version === rule.version &&
    saysCustomized(rule) &&
    file === undefined
  ) {
    return 'It has changed in Kibana since the pull, to this version without your tuning: it was updated there, or a push from another machine was cut off. Keep this file, which has the tuning, and enter it again in Kibana.';
  }
  return file === undefined
    ? CHANGED
    : "It has changed in Kibana since the pull, perhaps by your last push. Commit your files and pull, which replaces this file's values.";
}

/** Why the file's rule may not replace Kibana's. */
export function staleness(
  { rule, file }: InputRule,
  live: StoredRule,
  journal: Journal,
): string | undefined {
  if (journal.isHalfDone(live, rule)) return undefined;
  if (rule.id !== undefined && rule.id !== live.id) {
    return 'It was pulled from another Kibana or space, or has been installed anew. Pull from this one.';
  }
  if (saysPrebuilt(live) && (rule.version ?? live.version) < live.version) {
    return `Kibana has the newer version ${live.version}. Pull again.`;
  }
  // A revision alone could be any Kibana's.
  if (typeof rule.revision !== 'number' || rule.id === undefined) {
    // An untuned prebuilt rule has nothing to lose.
    return mayBeTuned(live)
      ? "It was not pulled from here, so nothing shows whether Kibana's has changed. Pull first."
      : undefined;
  }
  const ahead = rule.revision - revisionOf(live);
  const isSameVersion = (rule.version ?? live.version) === live.version;
  let isFresh: boolean;
  if (isToml(file)) {
    isFresh = ahead === 0;
  } else if (rule.updated_at !== undefined) {
    // Each upgrade of a file raises its revision, so only the stamp tells which state it came from.
    // Switching a rule on or off moves Kibana's stamp, but not the revision that was pulled.
    const isSameStamp =
      rule.updated_at === live.updated_at && (ahead > 0 || (ahead === 0 && isSameVersion));
    isFresh =
      journal.pulledRevision(rule) === undefined
        ? isSameStamp
        : journal.pulledRevision(rule) === live.revision;
  } else {
    isFresh = ahead === 1 || (ahead === 0 && isSameVersion);
  }
  return isFresh ? undefined : changed(file, rule, live);
}
