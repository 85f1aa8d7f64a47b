// The page "Import and export": from a package and an export to the upgraded rules.
import { Anchor, Button, Group, Stack, Text, Title } from '@mantine/core';
import { IconCheck } from '@tabler/icons-react';
import { useWindowEvent } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import { useEffect, type ReactNode } from 'react';
import { Link, useLocation } from 'react-router';
import { counted } from '../../src/wording.ts';
import { packages, ruleCount, updateStats } from '../api/queries.ts';
import type { Package, UpdateStats } from '../api/types.ts';
import { PATHS } from '../app/paths.ts';
import { useSession } from '../app/session.ts';
import { Page } from '../kit/page.tsx';
import { Unloaded } from '../kit/states.tsx';
import { Time } from '../kit/text.tsx';
import { Badge, Callout } from '../kit/tone.tsx';
import { MissingBases } from '../updates/missing-bases.tsx';
import { AddPackage } from './add-package.tsx';
import { CheckUpdates } from './check-updates.tsx';
import { Download } from './download.tsx';
import { ImportRules } from './import-rules.tsx';

interface StepProps {
  readonly id: string;
  readonly number: number;
  readonly title: string;
  readonly isDone?: boolean;
  /** False until the steps before it are done. */
  readonly isOpen: boolean;
  readonly children: ReactNode;
}

function Step({ id, number, title, isDone, isOpen, children }: StepProps): ReactNode {
  return (
    <section id={id} className="step" aria-label={title} data-waiting={!isOpen || undefined}>
      <span className="step-number" data-done={isDone || undefined}>
        {isDone ? <IconCheck size={16} role="img" aria-label="Done" /> : number}
      </span>
      <Stack gap="xs" miw={0}>
        <Title order={2}>{title}</Title>
        {isOpen && children}
      </Stack>
    </section>
  );
}

function Packages({ loaded }: { loaded: readonly Package[] }): ReactNode {
  const { isOverallAdmin } = useSession();
  return (
    <>
      <Text size="sm">
        A package is one release of the vendor's rules. The newest gives the updates, and older ones
        hold the versions that your rules came from. Elastic's are the zips of{' '}
        <code>security_detection_engine</code> in its package registry.
      </Text>
      {loaded.length > 0 && (
        <ul className="packages" aria-label="Packages">
          {loaded.map(({ version, rules_count, loaded_at }, index) => (
            <li key={index}>
              <Badge tone="info">{version ?? 'No version'}</Badge> {counted(rules_count, 'rule')},
              added <Time at={loaded_at} />
            </li>
          ))}
        </ul>
      )}
      {isOverallAdmin ? (
        <>
          <CheckUpdates />
          <AddPackage prompt="Drop a package (.zip) here" choose="Choose a package" />
        </>
      ) : (
        <Callout tone="info">
          Packages are shared by all spaces, so an admin of all spaces adds them.
        </Callout>
      )}
    </>
  );
}

function Updates({ stats }: { stats: UpdateStats }): ReactNode {
  const { isOverallAdmin } = useSession();
  const {
    num_rules_to_upgrade_total: total,
    num_rules_with_conflicts: conflicts,
    num_rules_with_lossless_conflicts: merged,
  } = stats;
  if (total === 0)
    return (
      <Text size="sm">All rules are up to date. A newer package brings the next updates.</Text>
    );
  return (
    <>
      <MissingBases count={stats.num_rules_customized_without_base}>
        {isOverallAdmin && (
          <AddPackage prompt="Drop an older package here" choose="Add an older package" />
        )}
      </MissingBases>
      <Group>
        <Button component={Link} to={PATHS.updates}>
          Review {counted(total, 'update')}
        </Button>
        <Text size="sm">{counted(conflicts - merged, 'rule needs', 'rules need')} a decision.</Text>
      </Group>
    </>
  );
}

export function Files(): ReactNode {
  const { mayEdit } = useSession();
  const queries = [useQuery(packages), useQuery(ruleCount), useQuery(updateStats)] as const;
  const [{ data: catalog }, { data: rules }, { data: review }] = queries;
  const waiting = queries.find(({ data }) => !data);
  const { hash } = useLocation();
  const isLoaded = !waiting;
  useEffect(() => {
    if (isLoaded && hash === '#download') document.getElementById('download')?.scrollIntoView();
  }, [isLoaded, hash]);
  // A file that misses its place would replace the page.
  useWindowEvent('dragover', (event) => event.preventDefault());
  useWindowEvent('drop', (event) => event.preventDefault());

  if (!catalog || !rules || !review) return waiting && <Unloaded query={waiting} />;
  const [hasPackage, hasRules] = [catalog.data.length > 0, rules.total > 0];
  const toUpdate = review.stats.num_rules_to_upgrade_total;
  if (!mayEdit)
    return (
      <Page title="Export" isNarrow>
        {hasRules ? <Download /> : <Text>This space has no rules yet.</Text>}
      </Page>
    );
  return (
    <Page
      title={hasRules ? 'Import and export' : 'Get started'}
      isNarrow
      about="Bring your rules from Kibana, update them with your tuning kept, and take them back."
    >
      <div>
        <Step id="packages" number={1} title="Add a rule package" isOpen isDone={hasPackage}>
          <Packages loaded={catalog.data} />
        </Step>
        <Step
          id="import"
          number={2}
          title="Import your rules"
          isOpen={hasPackage || hasRules}
          isDone={hasRules}
        >
          <Text size="sm">
            In Kibana, open Security &gt; Rules, select all, and choose Bulk actions &gt; Export.
          </Text>
          <ImportRules />
          {!hasRules && (
            <Button component={Link} to={PATHS.add} variant="subtle" w="fit-content">
              Or start from the vendor's rules
            </Button>
          )}
        </Step>
        <Step
          id="update"
          number={3}
          title="Update them"
          isOpen={hasRules}
          isDone={hasRules && toUpdate === 0}
        >
          <Updates stats={review.stats} />
          <Text size="sm">
            If you tuned duplicates of prebuilt rules, link them under{' '}
            <Anchor component={Link} to={PATHS.copies} inherit underline="always">
              Copies
            </Anchor>
            , and they get updates too.
          </Text>
        </Step>
        <Step id="download" number={4} title="Download them for Kibana" isOpen={hasRules}>
          {toUpdate > 0 && (
            <Text size="sm">{counted(toUpdate, 'rule is', 'rules are')} not updated yet.</Text>
          )}
          <Download />
        </Step>
      </div>
    </Page>
  );
}
