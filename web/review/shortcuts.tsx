import { Kbd, Table } from '@mantine/core';
import { useWindowEvent } from '@mantine/hooks';
import type { ReactNode } from 'react';
import { useSession } from '../app/session.ts';
import { Dialog, useLayerCount } from '../kit/layers.tsx';

const SHORTCUTS = [
  { keys: ['j'], does: 'Next rule' },
  { keys: ['k'], does: 'Previous rule' },
  { keys: ['n'], does: 'Next field' },
  { keys: ['p'], does: 'Previous field' },
  { keys: ['Enter'], does: 'Open or close the field' },
  { keys: ['e'], does: 'Edit the field', writes: true },
  { keys: ['Ctrl', 'Enter'], does: 'Save the field (⌘ on a Mac)', writes: true },
  { keys: ['u'], does: 'Update the rule, or go to what blocks it', writes: true },
  { keys: ['?'], does: 'This list' },
  { keys: ['Esc'], does: 'Close. Your draft is kept' },
];

const TYPING = 'input:not([type=checkbox], [type=radio]), textarea, select, [contenteditable=true]';

let isPaused = false;

/** For when keys may be meant as text. A click or Tab ends the pause. */
export function pauseShortcuts(): void {
  isPaused = true;
}

/** Single keys, which work in the flyout while nothing is being typed and no dialog is over it. */
export function useShortcuts(actions: Readonly<Record<string, (() => void) | undefined>>): void {
  const isOnTop = useLayerCount() === 1;
  useWindowEvent('pointerdown', () => (isPaused = false));
  useWindowEvent('keydown', (event) => {
    const { key, target, ctrlKey, metaKey, altKey, repeat } = event;
    if (key === 'Tab' || key === 'Escape') isPaused = false;
    const isTyping = isPaused || (target instanceof Element && target.closest(TYPING) !== null);
    const action = key.length === 1 ? actions[key] : undefined;
    if (!action || !isOnTop || isTyping || ctrlKey || metaKey || altKey) return;
    event.preventDefault();
    // A key that is held down must not update one rule after another.
    if (!repeat || key !== 'u') action();
  });
}

export function ShortcutList({ onClose }: { onClose: () => void }): ReactNode {
  const { mayEdit } = useSession();
  return (
    <Dialog title="Keyboard shortcuts" onClose={onClose}>
      <Table tabIndex={-1} data-autofocus>
        <Table.Tbody>
          {SHORTCUTS.filter(({ writes }) => mayEdit || !writes).map(({ keys, does }) => (
            <Table.Tr key={does}>
              <Table.Th fw={400} scope="row">
                {does}
              </Table.Th>
              <Table.Td ta="right">
                {keys.map((key) => (
                  <Kbd key={key} ml={4}>
                    {key}
                  </Kbd>
                ))}
              </Table.Td>
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </Dialog>
  );
}
