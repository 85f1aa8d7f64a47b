import { own } from '../../src/rule/json.ts';
import type { Operation } from '../api/types.ts';

const ACTIONS = {
  create: 'Created',
  delete: 'Deleted',
  disable: 'Disabled',
  duplicate: 'Duplicated',
  edit: 'Edited in bulk',
  enable: 'Enabled',
  find_base: 'Compared with a new base',
  import: 'Imported',
  install: 'Installed',
  link: 'Origin changed',
  patch: 'Edited',
  replace: 'Edited',
  restore: 'Restored',
  revert: 'Reverted',
  undo: 'Undone',
  upgrade: 'Updated',
};

export function actionLabel({ action }: Pick<Operation, 'action'>): string {
  return (own(ACTIONS, action) as string | undefined) ?? action;
}

export function actorLabel({
  username,
  api_key_name,
}: Pick<Operation, 'username' | 'api_key_name'>): string {
  const name = username === '(start)' ? 'the server, at its start' : username;
  return api_key_name === undefined ? name : `${name}, with the key "${api_key_name}"`;
}
