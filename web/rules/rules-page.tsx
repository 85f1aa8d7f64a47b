// The page "Rules": its header, and the tabs.
import { Button, Tabs } from '@mantine/core';
import { useLocalStorage } from '@mantine/hooks';
import { IconDownload, IconFileImport, IconPlus } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { Link, Outlet, useMatch, useNavigate } from 'react-router';
import { counted, digits } from '../../src/wording.ts';
import { SPACE } from '../api/client.ts';
import { packages, ruleCount, status } from '../api/queries.ts';
import { PATHS } from '../app/paths.ts';
import { useSession } from '../app/session.ts';
import { Dialog } from '../kit/layers.tsx';
import { Page } from '../kit/page.tsx';
import { Badge, Callout } from '../kit/tone.tsx';
import { ImportRules } from '../setup/import-rules.tsx';

/** Once dismissed, it returns with the next package. */
function UpdatesCallout({ count }: { count: number }): ReactNode {
  const loaded = useQuery(packages).data?.data.at(-1)?.loaded_at;
  const [dismissedAt, dismiss] = useLocalStorage<string | undefined>({
    key: `rulegraft dismissed ${SPACE}`,
    getInitialValueInEffect: false,
  });
  if (!loaded || loaded === dismissedAt) return null;
  return (
    <Callout
      tone="info"
      title={`${counted(count, 'rule has', 'rules have')} an update`}
      actions={
        <Button component={Link} to={PATHS.updates} size="xs">
          Go to Rule updates
        </Button>
      }
      onDismiss={() => dismiss(loaded)}
    >
      Update soon. A package holds only the last few versions of a rule, and a merge needs the one
      that yours came from.
    </Callout>
  );
}

export function RulesPage(): ReactNode {
  const { mayEdit } = useSession();
  const navigate = useNavigate();
  const isOnUpdates = useMatch(PATHS.updates) !== null;
  const stats = useQuery(status).data?.stats;
  const [toUpdate, toInstall] = [
    stats?.num_prebuilt_rules_to_upgrade ?? 0,
    stats?.num_prebuilt_rules_to_install ?? 0,
  ];
  const [isImporting, setImporting] = useState(false);
  const isOnCopies = useMatch(PATHS.copies) !== null;
  const hasCustom =
    (useQuery(ruleCount).data?.total ?? 0) > (stats?.num_prebuilt_rules_installed ?? Infinity);
  const tab = isOnUpdates ? 'updates' : isOnCopies ? 'copies' : 'rules';
  return (
    <Page
      title="Rules"
      actions={
        <>
          <Button
            component={Link}
            to={PATHS.add}
            variant="default"
            leftSection={mayEdit && <IconPlus size={16} />}
            rightSection={toInstall > 0 && <Badge tone="info">{digits(toInstall)}</Badge>}
          >
            {mayEdit ? 'Add rules' : 'Available rules'}
          </Button>
          {mayEdit && (
            <Button
              variant="default"
              leftSection={<IconFileImport size={16} />}
              onClick={() => setImporting(true)}
            >
              Import rules
            </Button>
          )}
          <Button
            component={Link}
            to={`${PATHS.files}#download`}
            variant="default"
            leftSection={<IconDownload size={16} />}
          >
            Download for Kibana
          </Button>
        </>
      }
    >
      {toUpdate > 0 && tab === 'rules' && <UpdatesCallout count={toUpdate} />}
      <Tabs value={tab} onChange={(value) => void navigate(PATHS[value as typeof tab])}>
        <Tabs.List>
          <Tabs.Tab value="rules" tabIndex={isOnCopies || (isOnUpdates && toUpdate > 0) ? -1 : 0}>
            Installed rules
          </Tabs.Tab>
          {toUpdate > 0 && (
            <Tabs.Tab value="updates" rightSection={<Badge>{digits(toUpdate)}</Badge>}>
              Rule updates
            </Tabs.Tab>
          )}
          {(hasCustom || isOnCopies) && <Tabs.Tab value="copies">Copies</Tabs.Tab>}
        </Tabs.List>
        <Tabs.Panel value={tab} pt="md">
          <Outlet />
        </Tabs.Panel>
      </Tabs>
      {isImporting && (
        <Dialog title="Import rules" size={620} onClose={() => setImporting(false)}>
          <ImportRules />
          <Button variant="default" ml="auto" onClick={() => setImporting(false)}>
            Close
          </Button>
        </Dialog>
      )}
    </Page>
  );
}
