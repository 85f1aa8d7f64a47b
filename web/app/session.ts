import { createContext, use } from 'react';
import { EVERYWHERE, hasRole } from '../../src/manage/roles.ts';
import { SPACE } from '../api/client.ts';
import type { User } from '../api/types.ts';

export interface Session extends User {
  readonly mayEdit: boolean;
  readonly isSpaceAdmin: boolean;
  /** Only an admin of all spaces loads packages, and manages users and spaces. */
  readonly isOverallAdmin: boolean;
}

export function sessionOf(user: User): Session {
  const { roles } = user;
  return {
    ...user,
    mayEdit: hasRole(roles, SPACE, 'editor'),
    isSpaceAdmin: hasRole(roles, SPACE, 'admin'),
    isOverallAdmin: hasRole(roles, EVERYWHERE, 'admin'),
  };
}

export const SessionContext = createContext(
  sessionOf({ username: '', roles: {}, has_password: true }),
);

export function useSession(): Session {
  return use(SessionContext);
}
