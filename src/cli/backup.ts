import { backUp, restore } from '../store/backup.ts';
import type { StoreFlags } from './flags.ts';
import { locationOf } from './location.ts';

export async function backupCommand(file: string, flags: StoreFlags): Promise<void> {
  await backUp(locationOf(flags), file);
  console.log(`Wrote ${file}. It holds the hashes of passwords and API keys: keep it safe.`);
}

export async function restoreCommand(file: string, flags: StoreFlags): Promise<void> {
  await restore(file, locationOf(flags));
  console.log(`Restored ${file}.`);
}
