import type { ReactNode } from 'react';
import { useModule } from './on-demand.ts';

const loadRenderer = (): Promise<typeof import('./rendered-markdown.tsx')> =>
  import('./rendered-markdown.tsx');

/** Plain text until the renderer has been fetched. */
export function Markdown({ text }: { text: string }): ReactNode {
  const { module } = useModule(loadRenderer);
  return module ? <module.RenderedMarkdown text={text} /> : <div className="prose">{text}</div>;
}
