import { Anchor, Group, Table, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Link as OriginLink } from '../../src/upgrade/copies/link.ts';
import { rulePath } from '../app/paths.ts';
import { useSession } from '../app/session.ts';
import { RowButton } from '../kit/buttons.tsx';
import { tell, useWrite } from '../kit/outcome.tsx';
import { Sentences } from '../kit/text.tsx';
import { Badge, type Tone } from '../kit/tone.tsx';
import { link, type Kinship } from './queries.ts';

export const STATUSES: Readonly<Record<Kinship['status'], readonly [label: string, tone: Tone]>> = {
  found: ['Found', 'info'],
  suggested: ['Possible', 'warn'],
  linked: ['Linked', 'good'],
  refused: ['Not a copy', 'plain'],
  unmatched: ['No match', 'plain'],
};

function Origin({ copy: { origin, origin_name, evidence } }: { copy: Kinship }): ReactNode {
  if (!origin) return null;
  return (
    <>
      <div>
        {origin_name}{' '}
        {origin.version === undefined ? (
          <Badge
            tone="warn"
            hint="Nothing singles out the version that it was copied from, so no update is merged without your decision."
          >
            Base unknown
          </Badge>
        ) : (
          <Badge>Version {origin.version}</Badge>
        )}
      </div>
      {evidence.length > 0 && (
        <Text size="xs" c="dimmed">
          <Sentences text={evidence.join(' ')} />
        </Text>
      )}
    </>
  );
}

function Actions({ copy, onSet }: { copy: Kinship; onSet: () => void }): ReactNode {
  const { id, revision, name, status } = copy;
  const write = useWrite(async (origin: OriginLink | undefined) =>
    tell(origin ? 'linked' : 'changed', await link([{ id, revision, origin }]), name),
  );
  return (
    <Group gap={6} wrap="nowrap" justify="flex-end">
      {(status === 'found' || status === 'suggested') && (
        <RowButton
          disabled={write.isPending}
          variant="light"
          onClick={() => write.mutate(copy.origin)}
        >
          {status === 'found' ? 'Link' : 'Confirm'}
        </RowButton>
      )}
      <RowButton disabled={write.isPending} onClick={onSet}>
        Set origin
      </RowButton>
      {copy.origin && (
        <RowButton disabled={write.isPending} onClick={() => write.mutate(null)}>
          Not a copy
        </RowButton>
      )}
      {status === 'refused' && (
        <RowButton disabled={write.isPending} onClick={() => write.mutate(undefined)}>
          Look again
        </RowButton>
      )}
    </Group>
  );
}

export function CopyRow({ copy, onSet }: { copy: Kinship; onSet: () => void }): ReactNode {
  const { mayEdit } = useSession();
  const [label, tone] = STATUSES[copy.status];
  return (
    <Table.Tr>
      <Table.Td className="wraps">
        <Anchor component={Link} to={rulePath(copy.id)} inherit>
          {copy.name}
        </Anchor>
      </Table.Td>
      <Table.Td>
        <Badge tone={tone}>{label}</Badge>
      </Table.Td>
      <Table.Td className="wraps">
        <Origin copy={copy} />
      </Table.Td>
      {mayEdit && (
        <Table.Td>
          <Actions copy={copy} onSet={onSet} />
        </Table.Td>
      )}
    </Table.Tr>
  );
}
