// Runs a write, refreshes what is shown, and tells what became of each rule.
import { Button } from '@mantine/core';
import { useMutation, type UseMutationResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { counted, digits } from '../../src/wording.ts';
import { refreshAll } from '../api/queries.ts';
import { undo, type Mishap, type Outcome } from '../api/writes.ts';
import { labelsOf } from '../fields/labels.ts';
import { withProgress } from './progress.tsx';
import { toast, toastError } from './toasts.tsx';

/** Refreshes after a failure too, since part of the work may have been done. */
export async function writing<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } finally {
    await refreshAll();
  }
}

/** For a button: it is pending until what is shown has been refreshed. A failure gets a toast. */
export function useWrite<A = void>(
  work: (argument: A) => Promise<unknown>,
): UseMutationResult<unknown, Error, A> {
  return useMutation({
    mutationFn: (argument) => writing(() => work(argument)),
    onError: toastError,
  });
}

export function Mishaps({ label, items }: { label: string; items: readonly Mishap[] }): ReactNode {
  if (items.length === 0) return null;
  return (
    <ul className="mishaps" aria-label={label} tabIndex={0}>
      {items.map(({ name, reason }, index) => (
        <li key={index}>
          <strong>{name}:</strong> {reason}
        </li>
      ))}
    </ul>
  );
}

export function Undo({ outcome, onDone }: { outcome: Outcome; onDone: () => void }): ReactNode {
  const write = useWrite(async () => {
    await undoAndTell(outcome.operations, outcome.done);
    onDone();
  });
  return (
    <Button
      variant="default"
      size="compact-sm"
      mt={6}
      loading={write.isPending}
      onClick={() => write.mutate()}
    >
      Undo
    </Button>
  );
}

export async function undoAndTell(operations: readonly string[], rules: number): Promise<void> {
  tell('taken back', await withProgress('Undoing', rules, () => undo(operations)));
}

export function countsOf(verb: string, { done, skipped, failed }: Outcome): string {
  const counts = [
    `${counted(done, 'rule')} ${verb}`,
    skipped.length > 0 && `${digits(skipped.length)} skipped`,
    failed.length > 0 && `${digits(failed.length)} failed`,
  ];
  return counts.filter(Boolean).join(', ');
}

/** `verb` says what was done, as in "3 rules updated". `subject` names the one rule of a write. */
export function tell(verb: string, outcome: Outcome, subject?: string): void {
  const { done, skipped, failed, overwritten, operations } = outcome;
  const replaced = overwritten.map(({ name, fields }) => ({
    name,
    reason: `This replaced your ${labelsOf(fields)}.`,
  }));
  const isClean = skipped.length + replaced.length === 0;
  const close = toast({
    tone: failed.length > 0 ? 'bad' : isClean ? 'good' : 'warn',
    title: countsOf(verb, outcome),
    stays: operations.length > 0 && done > 1,
    message: (
      <>
        {isClean && failed.length === 0 && subject && <div>{subject}</div>}
        <Mishaps label="Failed" items={failed} />
        <Mishaps label="Skipped" items={skipped} />
        <Mishaps label="Tuning replaced" items={replaced} />
        {operations.length > 0 && <Undo outcome={outcome} onDone={() => close()} />}
      </>
    ),
  });
}
