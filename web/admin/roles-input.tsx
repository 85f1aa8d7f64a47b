import { NativeSelect, SimpleGrid } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { EVERYWHERE, ROLES, type Roles } from '../../src/manage/roles.ts';
import { spaces } from '../api/queries.ts';
import { capitalized } from '../kit/text.tsx';
import { Badge } from '../kit/tone.tsx';

export const ROLE_OPTIONS = [
  { value: '', label: 'No role' },
  ...ROLES.map((value) => ({ value, label: capitalized(value) })),
];

function usePlaces(): Map<string, string> {
  const known = useQuery(spaces).data ?? [];
  return new Map([[EVERYWHERE, 'All spaces'], ...known.map(({ id, name }) => [id, name] as const)]);
}

export function RoleBadges({ roles }: { roles: Roles }): ReactNode {
  const places = usePlaces();
  if (Object.keys(roles).length === 0) return 'None';
  return (
    <div className="chips">
      {Object.entries(roles).map(([space, role]) => (
        <Badge key={space}>
          {places.get(space) ?? space}: {role}
        </Badge>
      ))}
    </div>
  );
}

export function RolesInput({
  roles,
  onChange,
}: {
  roles: Roles;
  onChange: (roles: Roles) => void;
}): ReactNode {
  function set(space: string, name: string): void {
    const { [space]: _old, ...others } = roles;
    const role = ROLES.find((known) => known === name);
    onChange(role ? { ...others, [space]: role } : others);
  }
  return (
    <SimpleGrid cols={2} spacing="xs" role="group" aria-label="Roles">
      {[...usePlaces()].map(([space, name]) => (
        <NativeSelect
          key={space}
          label={name}
          className="wraps"
          data={ROLE_OPTIONS}
          value={Object.hasOwn(roles, space) ? roles[space] : ''}
          onChange={({ target }) => set(space, target.value)}
        />
      ))}
    </SimpleGrid>
  );
}
