// Flyouts and dialogs. Each is open for as long as it is rendered.
import { Button, Drawer, Group, Modal, Stack } from '@mantine/core';
import { useEffect, useId, useState, type FormEvent, type ReactNode } from 'react';
import { isFocusLost, lastFocused } from './guards.ts';
import { createSignal, useSignal } from './signal.ts';
import { dismissStaying } from './toasts.tsx';
import { Callout } from './tone.tsx';

const layers = createSignal<readonly string[]>([]);

/** A menu's item is gone by the time that the focus returns, so the menu's button stands in. */
function focusedElement(): Element | null {
  const button = document.activeElement?.closest('[role=menu]')?.getAttribute('aria-labelledby');
  return button ? document.getElementById(button) : lastFocused();
}

function returnFocus(opener: Element | null): void {
  if (!isFocusLost()) return;
  const isUsable = opener?.isConnected && opener !== document.body && !opener.matches(':disabled');
  const place = isUsable ? opener : layers.get().length === 0 && document.querySelector('main');
  if (place instanceof HTMLElement) place.focus({ preventScroll: true });
}

/** Only the top layer holds the focus and hears Esc. The focus returns when a layer goes. */
function useLayer(): { closeOnEscape: boolean; returnFocus: false; opened: true; zIndex: number } {
  const id = useId();
  const [opener] = useState(focusedElement);
  useEffect(() => {
    dismissStaying();
    layers.set([...layers.get(), id]);
    return () => {
      layers.set(layers.get().filter((other) => other !== id));
      setTimeout(() => returnFocus(opener));
    };
  }, [id, opener]);
  const open = useSignal(layers);
  const level = open.includes(id) ? open.indexOf(id) : open.length;
  return {
    opened: true,
    closeOnEscape: level >= open.length - 1,
    returnFocus: false,
    zIndex: 200 + level,
  };
}

export function useLayerCount(): number {
  return useSignal(layers).length;
}

interface FlyoutProps {
  readonly title: ReactNode;
  /** Under the title. */
  readonly about?: ReactNode;
  /** Beside the close button. */
  readonly tools?: ReactNode;
  readonly width: number;
  readonly onClose: () => void;
  /** A FlyoutBody and a FlyoutFooter, and tabs before them. */
  readonly children: ReactNode;
}

export function Flyout({ title, about, tools, width, onClose, children }: FlyoutProps): ReactNode {
  return (
    <Drawer.Root
      {...useLayer()}
      onClose={onClose}
      position="right"
      size={`min(${width}px, 95vw)`}
      padding={0}
    >
      <Drawer.Overlay backgroundOpacity={0.45} />
      <Drawer.Content classNames={{ content: 'flyout' }}>
        <div className="flyout-header">
          <div className="flyout-title">
            <Drawer.Title tabIndex={-1} data-autofocus>
              {title}
            </Drawer.Title>
            {about && <Group gap="xs">{about}</Group>}
          </div>
          {tools}
          <Drawer.CloseButton aria-label="Close the flyout" size="lg" />
        </div>
        {children}
      </Drawer.Content>
    </Drawer.Root>
  );
}

export function FlyoutBody({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="flyout-body" tabIndex={0}>
      {children}
    </div>
  );
}

export function FlyoutFooter({ children }: { children: ReactNode }): ReactNode {
  return <div className="flyout-footer">{children}</div>;
}

interface DialogProps {
  readonly title: string;
  readonly size?: number;
  /** With none, the dialog cannot be closed. */
  readonly onClose?: (() => void) | undefined;
  readonly children: ReactNode;
}

export function Dialog({ title, size = 480, onClose, children }: DialogProps): ReactNode {
  return (
    <Modal.Root
      {...useLayer()}
      onClose={() => onClose?.()}
      size={size}
      padding="lg"
      closeOnClickOutside={false}
    >
      <Modal.Overlay backgroundOpacity={0.45} />
      <Modal.Content>
        <div className="dialog-header">
          <Modal.Title>{title}</Modal.Title>
          {onClose && <Modal.CloseButton aria-label="Close the dialog" tabIndex={-1} />}
        </div>
        <Modal.Body>
          <Stack>{children}</Stack>
        </Modal.Body>
      </Modal.Content>
    </Modal.Root>
  );
}

interface FormDialogProps extends DialogProps {
  /** The label of the main button. */
  readonly action: string;
  readonly isDangerous?: boolean;
  readonly isValid?: boolean;
  /** The dialog closes when this has succeeded. If it fails, the dialog stays and says why. */
  readonly onSubmit: () => unknown;
  readonly onClose: () => void;
}

export function FormDialog(props: FormDialogProps): ReactNode {
  const { action, isDangerous, isValid = true, onSubmit, onClose, children } = props;
  const [isBusy, setBusy] = useState(false);
  const [problem, setProblem] = useState<string>();

  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    if (isBusy || !isValid) return;
    setBusy(true);
    try {
      await onSubmit();
      onClose();
    } catch (error) {
      setProblem((error as Error).message);
      setBusy(false);
    }
  }

  return (
    <Dialog {...props}>
      <form onSubmit={(event) => void submit(event)}>
        <Stack>
          {children}
          {problem && <Callout tone="bad">{problem}</Callout>}
          <Group justify="flex-end" gap="xs">
            <Button variant="default" onClick={onClose}>
              Cancel
            </Button>
            <Button
              type="submit"
              color={isDangerous ? 'red.9' : undefined}
              loading={isBusy}
              disabled={!isValid}
            >
              {action}
            </Button>
          </Group>
        </Stack>
      </form>
    </Dialog>
  );
}
