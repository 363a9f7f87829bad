/** CodeMirror, for a cell of Python. It is fetched only by a page that shows code. */
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { pythonLanguage } from '@codemirror/lang-python';
import {
  bracketMatching,
  indentOnInput,
  indentUnit,
  syntaxHighlighting
} from '@codemirror/language';
import { EditorState } from '@codemirror/state';
import { EditorView, keymap } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';

export interface Editing {
  text: string;
  isReadOnly: boolean;
  onEdit(text: string): void;
  run(): void;
}

export interface Editor {
  node: HTMLElement;
  show(text: string): void;
  focus(): void;
}

export function editor(editing: Editing): Editor {
  const run = () => {
    editing.run();
    return true;
  };
  // Tab is left to the browser, so that the keyboard can leave the editor.
  const keys = [
    { key: 'Shift-Enter', run },
    { key: 'Mod-Enter', run },
    ...defaultKeymap,
    ...historyKeymap
  ];
  let isShowing = false;
  const view = new EditorView({
    doc: editing.text,
    extensions: [
      pythonLanguage,
      indentUnit.of('    '),
      indentOnInput(),
      bracketMatching(),
      history(),
      syntaxHighlighting(classHighlighter),
      keymap.of(keys),
      EditorState.readOnly.of(editing.isReadOnly),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ 'aria-label': 'Python code' }),
      EditorView.updateListener.of(update => {
        if (update.docChanged && !isShowing) {
          editing.onEdit(update.state.doc.toString());
        }
      })
    ]
  });
  const show = (text: string) => {
    if (text !== view.state.doc.toString()) {
      isShowing = true;
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
      isShowing = false;
    }
  };
  return { node: view.dom, show, focus: () => view.focus() };
}
