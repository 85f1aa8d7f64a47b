// What becomes of a rule on being duplicated is no tuning.
import { listOf } from '../../rule/json.ts';
import type { StoredRule } from '../../rule/rule.ts';
import { unsaidKeys } from '../../rule/unsaid.ts';

/** Kibana used to empty these three in a duplicate. */
function isEmptied({ setup, related_integrations, required_fields }: StoredRule): boolean {
  return (
    !setup && [related_integrations, required_fields].every((list) => listOf(list).length === 0)
  );
}

/** The copy with what Kibana took out of it put back, from a version of its origin. */
export function refilled(copy: StoredRule, vendor: StoredRule): StoredRule {
  // If the vendor's lists are empty too, nothing shows that it was Kibana that took the setup.
  if (
    !isEmptied(copy) ||
    isEmptied({ ...vendor, setup: '' }) ||
    unsaidKeys(copy).includes('required_fields')
  )
    return copy;
  const { setup, related_integrations, required_fields } = vendor;
  return { ...copy, setup, related_integrations, required_fields };
}

export function withoutSuffix(name: string): string {
  return name.replace(/(?: \[Duplicate\])+\s*$/, '');
}
