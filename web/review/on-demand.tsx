import { Button, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Dialog } from '../kit/layers.tsx';
import { useModule } from '../kit/on-demand.ts';
import type { UpgradeFlyoutProps } from './flyout.tsx';

const loadFlyout = (): Promise<typeof import('./flyout.tsx')> => import('./flyout.tsx');

/** The flyout brings the field table, the grammars and the editors with it. */
export function LazyUpgradeFlyout(props: UpgradeFlyoutProps): ReactNode {
  const { module, error } = useModule(loadFlyout);
  if (!error) return module && <module.UpgradeFlyout {...props} />;
  return (
    <Dialog title="The review could not be loaded" onClose={props.onClose}>
      <Text size="sm">Check that the server is running, then reload. Your drafts are kept.</Text>
      <Button onClick={() => location.reload()}>Reload</Button>
    </Dialog>
  );
}
