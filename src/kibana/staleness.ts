// Whether Kibana's rule is still the one that a file was made from.
import { mayBeTuned, saysPrebuilt } from '../rule/customized.ts';
import type { StoredRule } from '../rule/rule.ts';
import { revisionOf } from '../upgrade/assemble.ts';
import type { InputRule } from '../upgrade/input.ts';

export const CHANGED = 'It has changed in Kibana since the pull. Pull and upgrade again.';

/** Why the file's rule may not replace Kibana's. */
export function staleness({ rule, file }: InputRule, live: StoredRule): string | undefined {
  if (rule.id !== undefined && rule.id !== live.id) {
    return 'It was pulled from another Kibana or space, or has been installed anew. Pull from this one.';
  }
  if (saysPrebuilt(live) && (rule.version ?? live.version) < live.version) {
    return `Kibana has the newer version ${live.version}. Pull again.`;
  }
  if (typeof rule.revision !== 'number') {
    // An untuned prebuilt rule has nothing to lose.
    return mayBeTuned(live)
      ? "It has no revision, so nothing shows whether Kibana's has changed. Pull first."
      : undefined;
  }
  const ahead = rule.revision - revisionOf(live);
  const hasStamp = rule.updated_at !== undefined;
  // `--write` leaves the revision of a file with no stamp as it was pulled.
  if (!hasStamp && file !== undefined) return ahead === 0 ? undefined : CHANGED;

  // Each upgrade of a file raises the revision and keeps the stamp. Switching a rule on or off does the opposite.
  const isSameStamp = rule.updated_at === live.updated_at;
  const isUntouched = !hasStamp || isSameStamp;
  const isFresh =
    ahead === 0
      ? isUntouched && (rule.version ?? live.version) === live.version
      : ahead === 1
        ? isUntouched || rule.enabled !== live.enabled
        : ahead > 1 && isSameStamp;
  return isFresh ? undefined : CHANGED;
}
