// The small pieces that read-only values are made of.
import { Fragment, type ReactNode } from 'react';
import { listOf } from '../../src/rule/json.ts';
import { textOf } from '../../src/show/parts.ts';
import { visible } from '../../src/show/visible.ts';

/** Labels and their values. One with no value is left out. */
export function Facts({ items }: { items: Readonly<Record<string, ReactNode>> }): ReactNode {
  const shown = Object.entries(items).filter(
    ([, value]) => value !== undefined && value !== false && value !== '',
  );
  if (shown.length === 0) return null;
  return (
    <dl className="facts">
      {shown.map(([label, value]) => (
        <Fragment key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  );
}

export function Chip({ value }: { value: unknown }): ReactNode {
  return <span className="chip">{visible(textOf(value))}</span>;
}

export function Chips({ values }: { values: unknown }): ReactNode {
  return (
    <div className="chips">
      {listOf(values).map((value, index) => (
        <Chip key={index} value={value} />
      ))}
    </div>
  );
}

export function Bullets({
  values,
  children,
}: {
  values: unknown;
  children: (item: unknown) => ReactNode;
}): ReactNode {
  return (
    <ul className="bullets">
      {listOf(values).map((item, index) => (
        <li key={index}>{children(item)}</li>
      ))}
    </ul>
  );
}

export function Json({ value }: { value: unknown }): ReactNode {
  return (
    <pre className="code code-box scrolls" tabIndex={0}>
      {visible(textOf(value))}
    </pre>
  );
}
