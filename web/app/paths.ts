// The addresses of the pages, within a space.

export const PATHS = {
  rules: '/app/rules',
  updates: '/app/rules/updates',
  copies: '/app/rules/copies',
  add: '/app/rules/add',
  files: '/app/files',
  activity: '/app/activity',
  keys: '/app/api-keys',
  users: '/app/users',
} as const;

export function rulePath(id: string): string {
  return `${PATHS.rules}/id/${id}`;
}

export function spacePath(id: string): string {
  return `/s/${id}/`;
}
