import { ActionIcon, Button } from '@mantine/core';
import { IconPlus, IconTrash } from '@tabler/icons-react';
import { useRef, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { listOf } from '../../src/rule/json.ts';
import { capitalized } from '../kit/text.tsx';
import { GroupError } from './inputs.tsx';
import { ownError, useSlot, Within, type At } from './slot.tsx';

interface RowsProps {
  readonly at?: At;
  /** What one row is. */
  readonly noun: string;
  readonly blank: unknown;
  readonly max?: number;
  /** The word between two rows. */
  readonly joiner?: string;
  /** The inputs of a row. Only the first row's need visible labels. */
  readonly children: (isLabelHidden: boolean) => ReactNode;
  /** What stands under each row, such as rows of its own. */
  readonly below?: ReactNode;
}

export function Rows({
  at,
  noun,
  blank,
  max = Infinity,
  joiner,
  children,
  below,
}: RowsProps): ReactNode {
  const { value, set, problems } = useSlot(at);
  const items = listOf(value);
  const box = useRef<HTMLDivElement>(null);
  function change(next: readonly unknown[], focused: string): void {
    flushSync(() => set(next));
    [...(box.current?.querySelectorAll(`:scope > ${focused}`) ?? [])]
      .slice(-1)
      .forEach((last) =>
        (last.querySelector<HTMLElement>('input, textarea') ?? (last as HTMLElement)).focus(),
      );
  }
  return (
    <div className="rows" ref={box}>
      <Within at={at}>
        {items.map((_, index) => (
          <div
            key={index}
            role="group"
            aria-label={`${capitalized(noun)} ${index + 1}`}
            className={below ? 'row row-boxed' : 'row'}
          >
            <Within at={index}>
              {joiner && index > 0 && <strong className="row-joiner">{joiner}</strong>}
              <div className="row-inputs">
                {children(index > 0 && !below)}
                <ActionIcon
                  variant="subtle"
                  color="gray"
                  size={36}
                  aria-label={`Remove ${noun} ${index + 1}`}
                  onClick={() => change(items.toSpliced(index, 1), 'button')}
                >
                  <IconTrash size={16} />
                </ActionIcon>
              </div>
              {below}
            </Within>
          </div>
        ))}
      </Within>
      <GroupError error={ownError(problems)} />
      {items.length < max && (
        <Button
          variant="subtle"
          size="compact-sm"
          w="fit-content"
          leftSection={<IconPlus size={14} />}
          onClick={() => change([...items, blank], '.row')}
        >
          Add {noun}
        </Button>
      )}
    </div>
  );
}
