import { Typography } from '@mantine/core';
import { memo, type ReactNode } from 'react';
import ReactMarkdown, { type Components } from 'react-markdown';
import remarkGfm from 'remark-gfm';
import { ExternalLink } from './text.tsx';

function heading(level: number): (props: { children?: ReactNode }) => ReactNode {
  return ({ children }) => <h3 data-level={level}>{children}</h3>;
}

const COMPONENTS: Components = {
  a: ({ href, children }) => <ExternalLink href={href}>{children}</ExternalLink>,
  // Nothing loads from other hosts.
  img: ({ src, alt }) => <ExternalLink href={src}>Image: {alt || src}</ExternalLink>,
  input: ({ checked }) => (checked ? '☑' : '☐'),
  // A guide's headings stand below the page's own.
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((level) => [`h${level}`, heading(level)])),
};

/** HTML in the text is shown, never run. */
export const RenderedMarkdown = memo(({ text }: { text: string }) => (
  <Typography className="markdown">
    <ReactMarkdown remarkPlugins={[remarkGfm]} components={COMPONENTS}>
      {text}
    </ReactMarkdown>
  </Typography>
));
