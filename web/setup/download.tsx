// The rules as files that Kibana's import takes.
import { Button, Checkbox, Group, List, Stack, Text } from '@mantine/core';
import { IconDownload } from '@tabler/icons-react';
import { useMutation } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { chunksOf } from '../../src/chunks.ts';
import { KIBANA_IMPORT, mebibytes } from '../../src/formats/limits.ts';
import { objectOf } from '../../src/rule/json.ts';
import { askFile, RULES } from '../api/client.ts';
import { withProgress } from '../kit/progress.tsx';
import { saveFile } from '../kit/save-file.ts';
import { Callout } from '../kit/tone.tsx';

/** The limit is for the whole form that the file is sent in. */
const MOST_BYTES = KIBANA_IMPORT.bytes - 4096;

async function ruleIdsIn(file: Blob): Promise<string[]> {
  const objects = (await file.text())
    .trimEnd()
    .split('\n')
    .map((line) => objectOf(JSON.parse(line)));
  return objects.flatMap(({ rule_id, risk_score }) =>
    typeof rule_id === 'string' && risk_score !== undefined ? rule_id : [],
  );
}

/** Each part is an export of its own, with the lists and connectors that its rules need. */
async function partsOf(file: Blob): Promise<Blob[]> {
  const ids = await ruleIdsIn(file);
  if (ids.length === 0) return [];
  const count = Math.ceil(Math.max(file.size / MOST_BYTES, ids.length / KIBANA_IMPORT.rules));
  if (count === 1 || ids.length === 1) return [file];
  const size = Math.ceil(ids.length / count);
  const parts: Blob[] = [];
  for (const chunk of chunksOf(ids, size)) {
    const objects = chunk.map((rule_id) => ({ rule_id }));
    parts.push(...(await partsOf(await askFile(`${RULES}/_export`, { body: { objects } }))));
  }
  return parts;
}

export function Download(): ReactNode {
  const [isChangedOnly, setChangedOnly] = useState(false);
  const query = isChangedOnly ? 'alert.attributes.revision > 0' : '';
  const prepare = useMutation({
    mutationFn: () =>
      withProgress('Exporting the rules', undefined, async () =>
        partsOf(await askFile(`${RULES}/_bulk_action`, { body: { action: 'export', query } })),
      ),
    onSuccess: ([only, second]) => only && !second && saveFile(only, 'upgraded.ndjson'),
  });
  const parts = prepare.data;
  return (
    <Stack gap="sm" align="flex-start">
      <Checkbox
        label="Only the rules that have a new revision here"
        description="Those that were updated or edited. It leaves out any that were only installed, enabled or disabled."
        checked={isChangedOnly}
        onChange={({ target }) => {
          setChangedOnly(target.checked);
          prepare.reset();
        }}
      />
      <Button
        leftSection={<IconDownload size={16} />}
        loading={prepare.isPending}
        onClick={() => prepare.mutate()}
      >
        Download the rules
      </Button>
      {prepare.error && <Callout tone="bad">{prepare.error.message}</Callout>}
      {parts?.length === 0 && (
        <Callout tone="info">No rule has been updated or edited here yet.</Callout>
      )}
      {parts && parts.length > 1 && (
        <Callout
          tone="info"
          title={`Kibana takes ${mebibytes(KIBANA_IMPORT.bytes)} at a time, so there are ${parts.length} files. Import each.`}
        >
          <Group gap="xs" mt="xs">
            {parts.map((part, index) => (
              <Button
                key={index}
                variant="default"
                size="xs"
                leftSection={<IconDownload size={14} />}
                onClick={() => saveFile(part, `upgraded-${index + 1}-of-${parts.length}.ndjson`)}
              >
                Part {index + 1} ({mebibytes(part.size)})
              </Button>
            ))}
          </Group>
        </Callout>
      )}
      <Text size="sm" fw={600}>
        Then, in Kibana:
      </Text>
      <List type="ordered" size="sm" spacing={4} listStyleType="decimal">
        <List.Item>Install the same new package.</List.Item>
        <List.Item>
          If a rule changed its type, update it there first. An import cannot change a type.
        </List.Item>
        <List.Item>
          Open Security &gt; Rules &gt; Import rules, and tick the box that overwrites existing
          rules. That replaces any edit made there since your export.
        </List.Item>
      </List>
    </Stack>
  );
}
