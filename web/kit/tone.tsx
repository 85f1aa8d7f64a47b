// Badges and callouts. A tone has an icon as well as a colour.
import { CloseButton, Tooltip } from '@mantine/core';
import {
  IconAlertOctagon,
  IconAlertTriangle,
  IconCircleCheck,
  IconInfoCircle,
} from '@tabler/icons-react';
import type { ReactNode } from 'react';

export type Tone = 'plain' | 'info' | 'good' | 'warn' | 'bad' | 'mine';

const ICONS = {
  plain: IconInfoCircle,
  info: IconInfoCircle,
  mine: IconInfoCircle,
  good: IconCircleCheck,
  warn: IconAlertTriangle,
  bad: IconAlertOctagon,
};

export function ToneIcon({ tone, size = 16 }: { tone: Tone; size?: number }): ReactNode {
  const Icon = ICONS[tone];
  return <Icon className="tone-icon" data-tone={tone} size={size} aria-hidden />;
}

interface BadgeProps {
  readonly tone?: Tone;
  readonly hint?: string | undefined;
  readonly onClick?: (() => void) | undefined;
  readonly children: ReactNode;
}

export function Badge({ tone = 'plain', hint, onClick, children }: BadgeProps): ReactNode {
  const look = { className: 'badge', 'data-tone': tone, children };
  const badge = onClick ? (
    <button type="button" onClick={onClick} {...look} />
  ) : (
    <span tabIndex={hint ? 0 : undefined} {...look} />
  );
  return hint ? <Tooltip label={hint}>{badge}</Tooltip> : badge;
}

interface CalloutProps {
  readonly tone: Tone;
  readonly title?: ReactNode;
  /** Buttons, at the right. */
  readonly actions?: ReactNode;
  readonly onDismiss?: () => void;
  readonly children?: ReactNode;
}

export function Callout({ tone, title, actions, onDismiss, children }: CalloutProps): ReactNode {
  return (
    <div className="callout" data-tone={tone} role={tone === 'bad' ? 'alert' : 'note'}>
      <ToneIcon tone={tone} size={18} />
      <div className="callout-text">
        {title && <strong>{title}</strong>}
        {children && <div>{children}</div>}
      </div>
      {actions && <div className="callout-actions">{actions}</div>}
      {onDismiss && <CloseButton aria-label="Dismiss" size="sm" onClick={onDismiss} />}
    </div>
  );
}
