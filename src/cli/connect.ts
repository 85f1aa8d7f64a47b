import { Kibana } from '../kibana/client.ts';
import type { KibanaFlags } from './flags.ts';
import { Progress } from './progress.ts';

export async function withKibana<T>(
  { kibana: url, space, caFile }: KibanaFlags,
  work: (kibana: Kibana, progress: Progress) => Promise<T>,
): Promise<T> {
  const progress = new Progress();
  const onWait = (): void => progress.announce('Kibana is busy. Waiting');
  const kibana = new Kibana({ url, space, caFile, env: process.env, onWait });
  try {
    progress.announce(`Reading the rules of ${kibana.place}`);
    return await work(kibana, progress);
  } finally {
    progress.clear();
    await kibana.close();
  }
}
