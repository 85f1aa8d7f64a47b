import { useEffect, useState } from 'react';

interface Loading<T> {
  readonly module?: T;
  readonly error?: Error;
}

const loaded = new Map<unknown, unknown>();

/**
 * A part of the app that is fetched when it is first needed. Unlike React's `lazy`, a failure leaves
 * the page standing. `load` must be the same function each time.
 */
export function useModule<T>(load: () => Promise<T>): Loading<T> {
  const [state, setState] = useState<Loading<T>>({ module: loaded.get(load) as T | undefined });
  useEffect(() => {
    load().then(
      (module) => {
        loaded.set(load, module);
        setState((old) => (old.module ? old : { module }));
      },
      (error: Error) => setState({ error }),
    );
  }, [load]);
  return state;
}
