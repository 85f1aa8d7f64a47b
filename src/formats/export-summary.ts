import type { JsonObject } from '../rule/json.ts';

/** An export's last line. Clients cut the file by its counts, so it has all of Kibana's keys. */
export function exportSummary(
  counts: Readonly<Record<'rule' | 'list' | 'item' | 'connector', number>>,
  missing: Readonly<Record<'rule' | 'list' | 'connector', readonly object[]>> = {
    rule: [],
    list: [],
    connector: [],
  },
): JsonObject {
  return {
    exported_count: counts.rule + counts.list + counts.item + counts.connector,
    exported_rules_count: counts.rule,
    missing_rules: missing.rule,
    missing_rules_count: missing.rule.length,
    exported_exception_list_count: counts.list,
    exported_exception_list_item_count: counts.item,
    missing_exception_list_item_count: 0,
    missing_exception_list_items: [],
    missing_exception_lists: missing.list,
    missing_exception_lists_count: missing.list.length,
    exported_action_connector_count: counts.connector,
    missing_action_connection_count: missing.connector.length,
    missing_action_connections: missing.connector,
    excluded_action_connection_count: 0,
    excluded_action_connections: [],
  };
}
