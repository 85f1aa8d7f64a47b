// Text from users and vendors, which stays text.
import { Anchor } from '@mantine/core';
import { Fragment, type ReactNode } from 'react';
import { piecesOf } from '../../src/wording.ts';

export function isWebAddress(text: string): boolean {
  return /^https?:\/\/\S+$/i.test(text) && URL.canParse(text);
}

/** A link if the address is one on the web, and otherwise only its text. */
export function ExternalLink({
  href = '',
  children,
}: {
  href?: string | undefined;
  children: ReactNode;
}): ReactNode {
  if (!isWebAddress(href)) return <span>{children}</span>;
  return (
    <Anchor href={href} target="_blank" rel="noreferrer" underline="always" inherit>
      {children}
    </Anchor>
  );
}

/** One of the server's explanations, in which values stand in backticks. */
export function Sentences({ text }: { text: string }): ReactNode {
  return piecesOf(text).map((piece, index) =>
    piece.isCode ? (
      <code key={index}>{piece.text}</code>
    ) : (
      <Fragment key={index}>{piece.text}</Fragment>
    ),
  );
}

const DATE = new Intl.DateTimeFormat('en', {
  dateStyle: 'medium',
  timeStyle: 'short',
  hourCycle: 'h23',
});

export function Time({ at }: { at: string }): ReactNode {
  return (
    <time dateTime={at} title={at} className="nowrap">
      {DATE.format(new Date(at))}
    </time>
  );
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
