import { NumberInput, Radio, Stack, Text, TextInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { withoutSuffix } from '../../src/upgrade/copies/duplication.ts';
import { listed } from '../../src/wording.ts';
import { OWN } from '../api/client.ts';
import { read } from '../api/queries.ts';
import { FormDialog } from '../kit/layers.tsx';
import { tell, writing } from '../kit/outcome.tsx';
import { Loaded } from '../kit/states.tsx';
import { link, type Kinship } from './queries.ts';

interface Offered {
  readonly rule_id: string;
  readonly name: string;
}

export function OriginDialog({ copy, onClose }: { copy: Kinship; onClose: () => void }): ReactNode {
  const { id, revision, origin, origin_name, origin_versions = [] } = copy;
  const [words, setWords] = useState(origin?.rule_id ?? withoutSuffix(copy.name));
  const [search] = useDebouncedValue(words, 200);
  const [chosen, setChosen] = useState<Offered | undefined>(
    origin && { rule_id: origin.rule_id, name: origin_name ?? origin.rule_id },
  );
  const [version, setVersion] = useState<number | string>(origin?.version ?? '');
  const query = useQuery({
    ...read<{ data: Offered[] }>(`${OWN}/copies/_origins`, { search }),
    placeholderData: keepPreviousData,
  });
  const known =
    chosen?.rule_id === origin?.rule_id && origin_versions.length > 0
      ? ` The packages have ${listed(origin_versions.map(String))}.`
      : '';

  async function submit(): Promise<void> {
    const next = { rule_id: chosen?.rule_id ?? '', version: Number(version) || undefined };
    const outcome = await writing(() => link([{ id, revision, origin: next }]));
    if (outcome.failed[0]) throw new Error(outcome.failed[0].reason);
    tell('linked', { ...outcome, skipped: [] }, copy.name);
  }

  return (
    <FormDialog
      title="Set the origin"
      action="Link"
      size={620}
      isValid={chosen !== undefined}
      onSubmit={submit}
      onClose={onClose}
    >
      <Text size="sm" className="wraps">
        Which prebuilt rule was <strong>{copy.name}</strong> copied from?
      </Text>
      <TextInput
        label="Name or rule_id of the prebuilt rule"
        data-autofocus
        maxLength={1000}
        value={words}
        onChange={({ target }) => setWords(target.value)}
      />
      <Loaded query={query}>
        {({ data }) => {
          const isListed = !chosen || data.some(({ rule_id }) => rule_id === chosen.rule_id);
          const offered = isListed ? data : [chosen, ...data];
          return (
            <Radio.Group
              label="Origin"
              value={chosen?.rule_id ?? null}
              onChange={(value) => {
                setChosen(offered.find(({ rule_id }) => rule_id === value));
                setVersion('');
              }}
            >
              <Stack gap={6} mt={6}>
                {offered.map(({ rule_id, name }) => (
                  <Radio key={rule_id} value={rule_id} label={name} className="wraps" />
                ))}
                {offered.length === 0 && (
                  <Text size="sm" c="dimmed">
                    No prebuilt rule has all of these words.
                  </Text>
                )}
              </Stack>
            </Radio.Group>
          );
        }}
      </Loaded>
      <NumberInput
        label="Base version"
        description={`Fill it in only if you know it: with a wrong one, the vendor's old changes pass for your tuning. Left empty, the rule's content decides.${known}`}
        min={1}
        allowDecimal={false}
        allowNegative={false}
        hideControls
        value={version}
        onChange={setVersion}
      />
    </FormDialog>
  );
}
