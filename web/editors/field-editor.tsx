import type { ReactNode } from 'react';
import { pathOf } from '../../src/rule/faults.ts';
import { labelOf } from '../fields/labels.ts';
import type { Problem, Setting } from './editor.ts';
import { editorOf } from './editors.ts';
import { SlotContext } from './slot.tsx';

interface FieldEditorProps {
  readonly name: string;
  readonly form: unknown;
  readonly problems: readonly Problem[];
  readonly setting: Setting;
  readonly onChange: (form: unknown) => void;
}

export function FieldEditor({
  name,
  form,
  problems,
  setting,
  onChange,
}: FieldEditorProps): ReactNode {
  const { Input } = editorOf(name);
  // JSON text is one input, so its error has to say where in it the problem is.
  const placed =
    typeof form === 'string'
      ? problems.map(({ path, problem }) => ({
          path: [],
          problem: `${pathOf(path)} ${problem}`.trim(),
        }))
      : problems;
  return (
    <SlotContext value={{ value: form, set: onChange, problems: placed }}>
      <div className="editor">
        <Input label={labelOf(name)} setting={setting} />
      </div>
    </SlotContext>
  );
}

export function focusEditor(within: Element | null | undefined): void {
  const inputs = [
    '.cm-content',
    '[data-first-input]',
    '.editor :is(textarea, select, input:not([type=radio]))',
    '.editor button',
  ];
  const input = inputs
    .map((selector) => within?.querySelector<HTMLElement>(selector))
    .find(Boolean);
  input?.focus({ preventScroll: true });
}
