import { Switch } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Rule } from '../api/types.ts';
import { bulkAction } from '../api/writes.ts';
import { useSession } from '../app/session.ts';
import { tell, useWrite } from '../kit/outcome.tsx';

export function EnabledSwitch({ rule, label }: { rule: Rule; label?: string }): ReactNode {
  const { mayEdit } = useSession();
  const write = useWrite(async (isOn: boolean) => {
    const action = isOn ? 'enable' : 'disable';
    tell(`${action}d`, await bulkAction({ ids: [rule.id] }, { action }), rule.name);
  });
  if (!mayEdit) return rule.enabled ? 'Enabled' : 'Disabled';
  return (
    <Switch
      label={label}
      aria-label={label ? undefined : `Enable ${rule.name}`}
      // A disabled input would lose the focus.
      aria-disabled={write.isPending}
      checked={write.isPending ? write.variables : rule.enabled}
      onChange={({ target }) => write.isPending || write.mutate(target.checked)}
    />
  );
}
