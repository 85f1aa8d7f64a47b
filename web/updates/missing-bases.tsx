import { Button } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { counted } from '../../src/wording.ts';
import { PATHS } from '../app/paths.ts';
import { useSession } from '../app/session.ts';
import { Callout } from '../kit/tone.tsx';
import { FetchBases } from '../setup/check-updates.tsx';

interface MissingBasesProps {
  readonly count: number;
  /** What adds a package on this very page. */
  readonly children?: ReactNode;
}

export function MissingBases({ count, children }: MissingBasesProps): ReactNode {
  const { isOverallAdmin } = useSession();
  if (count === 0) return null;
  const actions = (
    <>
      <Button
        component={Link}
        to={`${PATHS.updates}?base=no&modified=yes`}
        variant="default"
        size="xs"
      >
        Show them
      </Button>
      {isOverallAdmin && <FetchBases />}
      {isOverallAdmin && !children && (
        <Button component={Link} to={PATHS.files} variant="default" size="xs">
          Add an older package
        </Button>
      )}
    </>
  );
  return (
    <Callout
      tone="warn"
      title={`${counted(count, 'tuned rule lacks its base', 'tuned rules lack their base')}`}
      actions={actions}
    >
      Without the version that a rule came from, your tuning cannot be told from the vendor's
      changes. {isOverallAdmin ? 'Add' : 'Ask an admin to add'} the older package that has it.
      {children}
    </Callout>
  );
}
