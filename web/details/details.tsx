// The page of one rule.
import { Button, Group, Tabs, Tooltip } from '@mantine/core';
import { IconArrowBackUp, IconPencil } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { originOf } from '../../src/upgrade/copies/link.ts';
import { baseOf, refreshAll } from '../api/queries.ts';
import type { Rule } from '../api/types.ts';
import { PATHS, rulePath } from '../app/paths.ts';
import { useSession } from '../app/session.ts';
import { ATTACHMENTS, RuleSections, WHOLE_RULE } from '../fields/rule-sections.tsx';
import { Page } from '../kit/page.tsx';
import { Time } from '../kit/text.tsx';
import { Badge } from '../kit/tone.tsx';
import { LazyUpgradeFlyout } from '../review/on-demand.tsx';
import { actorLabel } from '../rules/action-words.ts';
import { RuleMenu } from '../rules/rule-menu.tsx';
import { Modified } from '../table/cells.tsx';
import { EnabledSwitch } from '../table/enabled-switch.tsx';
import { useAddress } from '../table/view.ts';
import { BaseFlyout, modifiedFields, NO_BASE } from './base-flyout.tsx';
import { History } from './history.tsx';
import { LoadedRule } from './loaded-rule.tsx';
import { UpdateCallout } from './update-callout.tsx';

const SHOWN = [...WHOLE_RULE, ATTACHMENTS];

function RevertButton({ onClick }: { onClick: (() => void) | undefined }): ReactNode {
  return (
    <Tooltip label={NO_BASE} disabled={onClick !== undefined}>
      {/* Not `disabled`, which would keep the keyboard from the hint. */}
      <Button
        variant="default"
        leftSection={<IconArrowBackUp size={16} />}
        aria-disabled={!onClick}
        data-disabled={!onClick || undefined}
        onClick={onClick}
      >
        Revert to vendor version
      </Button>
    </Tooltip>
  );
}

function Details({ rule }: { rule: Rule }): ReactNode {
  const { mayEdit } = useSession();
  const navigate = useNavigate();
  const { params, change } = useAddress();
  const { type, is_customized: isModified = false, has_base_version: hasBase } = rule.rule_source;
  const isComparable = isModified && hasBase === true;
  const base = useQuery({ ...baseOf(rule), enabled: isComparable }).data;
  const flyout = params.get('flyout');
  const opener = (name: string): (() => void) | undefined =>
    isComparable ? () => change({ flyout: name }) : undefined;
  const close = (): void => change({ flyout: undefined });
  return (
    <Page
      title={rule.name}
      back={{ to: PATHS.rules, label: 'Rules' }}
      about={
        <>
          {isModified && (
            <Modified
              hint={hasBase ? 'Show your changes' : `Its fields are not marked. ${NO_BASE}`}
              onClick={opener('base')}
            />
          )}
          <Badge>{type === 'external' ? 'Prebuilt' : 'Custom'}</Badge>
          {originOf(rule) && (
            <Badge hint="It gets the updates of the prebuilt rule that it was copied from.">
              Linked copy
            </Badge>
          )}
          <span>
            Version {rule.version}, revision {rule.revision}. Last changed{' '}
            <Time at={rule.updated_at} /> by {actorLabel({ username: rule.updated_by })}.
          </span>
        </>
      }
      actions={
        <>
          <Group mr="xs" fz="sm">
            <EnabledSwitch rule={rule} label="Enabled" />
          </Group>
          {mayEdit && isModified && <RevertButton onClick={opener('revert')} />}
          {mayEdit && (
            <Button
              component={Link}
              to={`${rulePath(rule.id)}/edit`}
              leftSection={<IconPencil size={16} />}
            >
              Edit rule
            </Button>
          )}
          <RuleMenu
            rule={rule}
            isLarge
            onDeleted={() => navigate(PATHS.rules, { flushSync: true })}
          />
        </>
      }
    >
      <UpdateCallout rule={rule}>
        Review the changes, and see how they merge with any tuning of yours.
      </UpdateCallout>
      <Tabs
        value={params.get('tab') === 'history' ? 'history' : 'overview'}
        keepMounted={false}
        onChange={(tab) => change({ tab: tab === 'history' ? tab : undefined, page: undefined })}
      >
        <Tabs.List>
          <Tabs.Tab value="overview">Overview</Tabs.Tab>
          <Tabs.Tab value="history">History</Tabs.Tab>
        </Tabs.List>
        <Tabs.Panel value="overview" pt="md">
          <RuleSections
            rule={rule}
            sections={SHOWN}
            modified={isComparable && base ? modifiedFields(base) : []}
            onModified={opener('base')}
          />
        </Tabs.Panel>
        <Tabs.Panel value="history" pt="md">
          <History rule={rule} />
        </Tabs.Panel>
      </Tabs>
      {(flyout === 'base' || flyout === 'revert') && (
        <BaseFlyout rule={rule} mayRevert={mayEdit && flyout === 'revert'} onClose={close} />
      )}
      {flyout === 'update' && (
        <LazyUpgradeFlyout
          ruleId={rule.rule_id}
          onClose={close}
          onWritten={() => {
            close();
            return refreshAll();
          }}
        />
      )}
    </Page>
  );
}

export function RuleDetails(): ReactNode {
  return <LoadedRule>{(rule) => <Details rule={rule} />}</LoadedRule>;
}
