// The query editor. It colours and checks with the grammars that the merge uses.
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, LRLanguage, syntaxHighlighting } from '@codemirror/language';
import { linter } from '@codemirror/lint';
import { Annotation, Compartment, type Extension } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { useEffect, useEffectEvent, useRef, type ReactNode } from 'react';
import { checkQuery } from '../../src/query/check-query.ts';
import type { QueryLanguage } from '../../src/query/languages/languages.ts';
import { NONCE } from '../app/content-policy.ts';
import { parserOf } from '../fields/syntax.ts';

export interface CodeProps {
  readonly label: string;
  readonly language: QueryLanguage;
  readonly text: string;
  readonly isInvalid: boolean;
  readonly onChange: (text: string) => void;
}

const settings = new Compartment();
/** Marks a change that came from the form, and so is no typing. */
const refill = Annotation.define<boolean>();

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

export function CodeMirror({ label, language, text, isInvalid, onChange }: CodeProps): ReactNode {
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

  return <div ref={parent} className="code-editor code" data-invalid={isInvalid || undefined} />;
}
