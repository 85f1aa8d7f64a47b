// Buttons that look the same wherever they stand.
import { Button, UnstyledButton, type ButtonProps, type ElementProps } from '@mantine/core';
import { IconChevronRight } from '@tabler/icons-react';
import type { ReactNode } from 'react';

/** Small enough for a row of a table. */
export function RowButton(
  props: ButtonProps & ElementProps<'button', keyof ButtonProps>,
): ReactNode {
  return <Button variant="default" size="compact-sm" fz="xs" {...props} />;
}

interface DisclosureProps {
  readonly isOpen: boolean;
  /** The id of what it opens. */
  readonly controls?: string;
  readonly onToggle: (isOpen: boolean) => void;
  readonly children: ReactNode;
}

/** A heading's text, which opens and closes what stands under it. */
export function Disclosure({ isOpen, controls, onToggle, children }: DisclosureProps): ReactNode {
  return (
    <UnstyledButton
      className="toggle"
      aria-expanded={isOpen}
      aria-controls={isOpen ? controls : undefined}
      onClick={() => onToggle(!isOpen)}
    >
      <IconChevronRight size={16} aria-hidden />
      {children}
    </UnstyledButton>
  );
}
