import { notifications } from '@mantine/notifications';
import type { ReactNode } from 'react';
import { ToneIcon, type Tone } from './tone.tsx';

const SHOWN_MS = 8000;

interface Toast {
  readonly tone: Tone;
  readonly title: string;
  readonly message?: ReactNode;
  /** Whether good news stays until the user turns to something else. Other news waits to be closed. */
  readonly stays?: boolean;
}

/** The ids of the open toasts, by what they say. All good news shares one place. */
const shown = new Map<string, string>();
let staying: string | undefined;

/** Returns what closes it. It takes the place of the last good news, and of its own repeat. */
export function toast({ tone, title, message, stays }: Toast): () => void {
  const slot =
    tone === 'good' ? tone : `${title} ${typeof message === 'string' ? message : Math.random()}`;
  notifications.hide(shown.get(slot) ?? '');
  const id = notifications.show({
    title,
    message,
    role: tone === 'good' ? 'status' : 'alert',
    className: 'toast',
    color: 'transparent',
    icon: <ToneIcon tone={tone} size={24} />,
    withBorder: true,
    autoClose: tone === 'good' && !stays && SHOWN_MS,
    closeButtonProps: { 'aria-label': 'Dismiss' },
    onClose: () => shown.get(slot) === id && shown.delete(slot),
  });
  shown.set(slot, id);
  if (tone === 'good' && stays) staying = id;
  return () => notifications.hide(id);
}

export function dismissStaying(): void {
  if (staying) notifications.hide(staying);
}

export function toastError({ message }: Error): void {
  toast({ tone: 'bad', title: 'That did not work', message });
}
