// The search box and the filter menus above a table.
import { Button, Checkbox, Group, Popover, Stack, Text, TextInput } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { IconChevronDown, IconSearch } from '@tabler/icons-react';
import { useState, type ReactNode } from 'react';
import { unique } from '../../src/rule/json.ts';
import { Badge } from '../kit/tone.tsx';
import type { Filter, View } from './view.ts';

const TYPING_MS = 200;
const MAX_SEARCH = 300;
/** More options than this get a search of their own, and the first few hundred are shown. */
const [MANY, MOST] = [8, 300];

function Search({ view, hint }: { view: View; hint: string }): ReactNode {
  const [text, setText] = useState(view.search);
  // The address is followed, unless it only echoes what was typed a moment ago.
  const [known, setKnown] = useState({ seen: view.search, sent: view.search });
  if (view.search !== known.seen) {
    if (view.search !== known.sent) setText(view.search);
    setKnown({ seen: view.search, sent: view.search });
  }
  const send = useDebouncedCallback((typed: string) => {
    setKnown((old) => ({ ...old, sent: typed }));
    view.filter({ q: typed || undefined }, true);
  }, TYPING_MS);
  return (
    <TextInput
      type="search"
      aria-label="Search rules"
      placeholder={hint}
      flex={1}
      miw={240}
      maxLength={MAX_SEARCH}
      leftSection={<IconSearch size={16} />}
      value={text}
      onChange={({ target }) => {
        setText(target.value);
        send(target.value);
      }}
    />
  );
}

interface MenuProps extends Omit<Filter, 'options'> {
  readonly options: readonly (readonly [value: string, label: string])[];
  readonly chosen: readonly string[];
  readonly onChange: (values: string[]) => void;
}

function FilterMenu({ label, options, isMultiple, chosen, onChange }: MenuProps): ReactNode {
  const [part, setPart] = useState('');
  const shown = options.filter(([, name]) => name.toLowerCase().includes(part.toLowerCase()));
  function toggle(value: string): void {
    if (chosen.includes(value)) onChange(chosen.filter((other) => other !== value));
    else onChange(isMultiple ? [...chosen, value] : [value]);
  }
  return (
    <Popover position="bottom-end" shadow="md" trapFocus returnFocus onClose={() => setPart('')}>
      <Popover.Target>
        <Button variant="default" fw={500} px="sm" rightSection={<IconChevronDown size={14} />}>
          <Group gap={6} wrap="nowrap">
            {label}{' '}
            {chosen.length > 0 && (
              <Badge tone="info">
                {isMultiple ? chosen.length : options.find(([value]) => value === chosen[0])?.[1]}
              </Badge>
            )}
          </Group>
        </Button>
      </Popover.Target>
      <Popover.Dropdown p="sm" maw={380}>
        {options.length > MANY && (
          <TextInput
            aria-label={`Search ${label.toLowerCase()}`}
            placeholder="Search"
            size="xs"
            mb="sm"
            value={part}
            onChange={({ target }) => setPart(target.value)}
          />
        )}
        <Stack gap="xs" mah={320} p={4} className="scrolls">
          {shown.slice(0, MOST).map(([value, name]) => (
            <Checkbox
              key={value}
              size="xs"
              className="wraps"
              styles={{ label: { fontSize: 14 } }}
              label={name}
              checked={chosen.includes(value)}
              onChange={() => toggle(value)}
            />
          ))}
          {shown.length === 0 && (
            <Text size="sm" c="dimmed">
              None
            </Text>
          )}
          {shown.length > MOST && (
            <Text size="sm" c="dimmed">
              Search to see more
            </Text>
          )}
        </Stack>
      </Popover.Dropdown>
    </Popover>
  );
}

interface FiltersProps {
  readonly view: View;
  readonly hint: string;
  readonly tags: readonly string[] | undefined;
}

export function Filters({ view, hint, tags = [] }: FiltersProps): ReactNode {
  return (
    <Group gap="xs" role="search">
      <Search view={view} hint={hint} />
      <FilterMenu
        label="Tags"
        isMultiple
        options={unique([...tags, ...view.tags]).map((tag) => [tag, tag])}
        chosen={view.tags}
        onChange={(tag) => view.filter({ tag })}
      />
      {Object.entries(view.layout.filters)
        .filter(([name, { isHidden }]) => !isHidden || view.chosen[name]?.length)
        .map(([name, filter]) => (
          <FilterMenu
            key={name}
            {...filter}
            options={Object.entries(filter.options)}
            chosen={view.chosen[name] ?? []}
            onChange={(values) => view.filter({ [name]: values })}
          />
        ))}
    </Group>
  );
}
