// The query editor. It colours and checks with the grammars that the merge uses.
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, LRLanguage, syntaxHighlighting } from '@codemirror/language';
import { linter } from '@codemirror/lint';
import { Annotation, Compartment, StateField, type Extension } from '@codemirror/state';
import {
  Decoration,
  EditorView,
  type DecorationSet,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { useEffect, useEffectEvent, useRef, type ReactNode } from 'react';
import { checkQuery } from '../../src/query/check-query.ts';
import type { QueryLanguage } from '../../src/query/languages/languages.ts';
import { NONCE } from '../app/content-policy.ts';
import type { Mark } from '../fields/origins.tsx';
import { parserOf } from '../fields/syntax.ts';

export interface CodeProps {
  readonly label: string;
  readonly language: QueryLanguage;
  readonly text: string;
  /** Undefined while they are being worked out. The old ones then move with the text. */
  readonly marks: readonly Mark[] | undefined;
  readonly isInvalid: boolean;
  readonly onChange: (text: string) => void;
}

const settings = new Compartment();
/** Marks a change that came from the form, and so is no typing. */
const refill = Annotation.define<boolean>();

const marking = Annotation.define<readonly Mark[]>();

const markField = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(old, change) {
    const ranges = change
      .annotation(marking)
      ?.map(({ from, to, side, title }) =>
        Decoration.mark({ class: 'origin', attributes: { 'data-side': side, title } }).range(
          from,
          to,
        ),
      );
    return ranges ? Decoration.set(ranges) : old.map(change.changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/** Chromium would give the new text an inline style, which the content security policy forbids. */
const typeOverSelection = EditorView.domEventHandlers({
  beforeinput(event, view) {
    const selection = getSelection();
    const range = selection?.rangeCount ? selection.getRangeAt(0) : undefined;
    if (event.inputType !== 'insertText' || event.data === null || !range || range.collapsed)
      return false;
    const { from, to } = view.state.selection.main;
    // The editor knows of a selection that reaches beyond what is drawn, but learns of one late.
    const drawn = [
      view.posAtDOM(range.startContainer, range.startOffset),
      view.posAtDOM(range.endContainer, range.endOffset),
    ] as const;
    const [start, end] = from < to ? [from, to] : drawn;
    const insert = view.state.toText(event.data);
    view.dispatch({
      changes: { from: start, to: end, insert },
      selection: { anchor: start + insert.length },
      userEvent: 'input.type',
      scrollIntoView: true,
    });
    return true;
  },
});

function settingsFor(label: string, language: QueryLanguage, isInvalid: boolean): Extension {
  const doubts = linter(
    ({ state }) =>
      checkQuery(language, state.doc.toString()).map(({ from, to, message }) => ({
        // A query that ends too soon has its last sign underlined.
        from: Math.max(0, Math.min(from, to - 1)),
        to,
        message,
        severity: 'warning',
      })),
    { delay: 250 },
  );
  return [
    LRLanguage.define({ parser: parserOf(language) }),
    doubts,
    EditorView.contentAttributes.of({
      'aria-label': label,
      'aria-invalid': String(isInvalid),
      tabindex: '0',
    }),
  ];
}

export function CodeMirror({
  label,
  language,
  text,
  marks,
  isInvalid,
  onChange,
}: CodeProps): ReactNode {
  const parent = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const report = useEffectEvent(onChange);
  const firstText = useEffectEvent(() => text);

  useEffect(() => {
    const view = new EditorView({
      parent: parent.current ?? undefined,
      doc: firstText(),
      extensions: [
        settings.of([]),
        EditorView.cspNonce.of(NONCE),
        EditorView.lineWrapping,
        markField,
        typeOverSelection,
        lineNumbers(),
        history(),
        highlightSpecialChars(),
        bracketMatching(),
        syntaxHighlighting(classHighlighter),
        // Ctrl+Enter saves, and Tab leaves the editor.
        keymap.of([...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'), ...historyKeymap]),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (docChanged && !transactions.some((change) => change.annotation(refill)))
            report(state.doc.toString());
        }),
      ],
    });
    editor.current = view;
    // Whoever asked for the focus while this was loading gave it to the stand-in.
    if (parent.current?.parentElement === document.activeElement) view.focus();
    return () => view.destroy();
  }, []);

  useEffect(() => {
    editor.current?.dispatch({
      effects: settings.reconfigure(settingsFor(label, language, isInvalid)),
    });
  }, [label, language, isInvalid]);

  useEffect(() => {
    const view = editor.current;
    if (!view || view.state.doc.eq(view.state.toText(text))) return;
    view.dispatch({
      changes: { from: 0, to: view.state.doc.length, insert: text },
      annotations: refill.of(true),
    });
  }, [text]);

  useEffect(() => {
    if (marks) editor.current?.dispatch({ annotations: marking.of(marks) });
  }, [marks]);

  return <div ref={parent} className="code-editor code" data-invalid={isInvalid || undefined} />;
}
