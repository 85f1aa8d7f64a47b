// Two texts compared, inline or side by side.
import { IconArrowsMoveVertical } from '@tabler/icons-react';
import { memo, useState, type ReactNode } from 'react';
import { visible } from '../../src/show/visible.ts';
import { wordDiff, type DiffLine } from '../../src/show/word-diff.ts';

const SIGNS = { same: '', gap: '', removed: '−', added: '+' } as const;

function Line({ line }: { line: DiffLine | undefined }): ReactNode {
  if (!line) return <div className="diff-line" data-kind="blank" />;
  const Stress = line.kind === 'added' ? 'ins' : 'del';
  return (
    <div className="diff-line" data-kind={line.kind}>
      <span className="diff-sign">{SIGNS[line.kind]}</span>
      <span>
        {line.spans.map(({ text, stressed }, index) =>
          stressed ? <Stress key={index}>{visible(text)}</Stress> : visible(text),
        )}
      </span>
    </div>
  );
}

type Layout = (props: { lines: readonly DiffLine[] }) => ReactNode;

function Gap({ line, layout: Lines }: { line: DiffLine; layout: Layout }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  if (!line.folded) return <Line line={line} />;
  if (isOpen) return <Lines lines={line.folded} />;
  return (
    <button type="button" className="diff-gap" onClick={() => setOpen(true)}>
      <IconArrowsMoveVertical size={14} aria-hidden /> {line.spans[0]?.text}
    </button>
  );
}

function Inline({ lines }: { lines: readonly DiffLine[] }): ReactNode {
  return lines.map((line, index) =>
    line.kind === 'gap' ? (
      <Gap key={index} line={line} layout={Inline} />
    ) : (
      <Line key={index} line={line} />
    ),
  );
}

type Row = [left?: DiffLine, right?: DiffLine];

/** Added lines stand beside the removed ones that they follow. */
function rowsOf(lines: readonly DiffLine[]): Row[] {
  const rows: Row[] = [];
  let filled = 0;
  for (const line of lines) {
    if (line.kind === 'removed') rows.push([line]);
    else if (line.kind === 'added') rows[filled] = [rows[filled++]?.[0], line];
    else filled = rows.push([line, line]);
  }
  return rows;
}

function Split({ lines }: { lines: readonly DiffLine[] }): ReactNode {
  return rowsOf(lines).map(([left, right], index) =>
    left?.kind === 'gap' ? (
      <Gap key={index} line={left} layout={Split} />
    ) : (
      <div key={index} className="diff-row">
        <Line line={left} />
        <Line line={right} />
      </div>
    ),
  );
}

interface DiffProps {
  readonly before: string;
  readonly after: string;
  readonly isSplit: boolean;
  /** The headings of the two sides. */
  readonly sides?: readonly [string, string] | undefined;
  readonly label?: string;
}

/** A carriage return is shown only if it is all that differs. */
function linesOf(before: string, after: string): DiffLine[] {
  const [old = '', now = ''] = [before, after].map((text) => text.replaceAll('\r\n', '\n'));
  return old === now ? wordDiff(before, after) : wordDiff(old, now);
}

export const Diff = memo(({ before, after, isSplit, sides, label }: DiffProps) => {
  const Lines = isSplit ? Split : Inline;
  return (
    <div className="diff" role="group" aria-label={label || 'Differences'}>
      {sides && (
        <div className="diff-row">
          {sides.map((side) => (
            <div key={side} className="diff-label">
              {side}
            </div>
          ))}
        </div>
      )}
      {label && <div className="diff-label">{label}</div>}
      <div className={isSplit ? 'code' : 'code scrolls'} tabIndex={isSplit ? undefined : 0}>
        <Lines lines={linesOf(before, after)} />
      </div>
    </div>
  );
});
