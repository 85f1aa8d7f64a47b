import * as z from 'zod';
import { own } from '../rule/json.ts';

/** Each may do all that the one before may. */
export const ROLES = ['viewer', 'editor', 'admin'] as const;
export type Role = (typeof ROLES)[number];

/** In place of a space: all of them, and what belongs to none, such as packages and users. */
export const EVERYWHERE = '*';

/** By space. */
export type Roles = Readonly<Record<string, Role>>;

export const USER_NAME = /^[\w.@-]{1,100}$/;
export const SPACE_ID = /^(?!__proto__$)[a-z\d_-]{1,100}$/;

export const roles = z.record(
  z.union([z.literal(EVERYWHERE), z.string().regex(SPACE_ID)]),
  z.enum(ROLES),
);

function rankIn(granted: Roles, space: string): number {
  const rankOf = (key: string): number => ROLES.findIndex((role) => role === own(granted, key));
  return Math.max(rankOf(space), rankOf(EVERYWHERE));
}

export function hasRole(granted: Roles, space: string, role: Role): boolean {
  return rankIn(granted, space) >= ROLES.indexOf(role);
}

/** In each space, the lower of two roles. */
export function commonRoles(a: Roles, b: Roles): Roles {
  return Object.fromEntries(
    Object.keys({ ...a, ...b }).flatMap((space) => {
      const role = ROLES[Math.min(rankIn(a, space), rankIn(b, space))];
      return role ? [[space, role]] : [];
    }),
  );
}
