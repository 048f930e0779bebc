// What a person must know before going on. Those above the lines stay until their cause is gone.
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { counted } from '../../../core/wording.js';
import type { Editor } from '../state/editor.js';
import { labelKeys } from '../state/keys.js';
import { selectionOf } from '../state/selection.js';
import { Action, LabelName, type OfEditor, type OfWorkspace } from './parts.js';

const MESSAGE_MS = 6000;

/** What a person would have to do again in another page. */
function unsavedIn({ saver, rows, work }: Editor): string | undefined {
  const [{ isChecked }, lines] = [work.value, saver.unsavedRows.map((row) => rows[row].line)];
  const where =
    lines.length > 1
      ? `${counted(lines.length, 'line')} from ${lines[0]} to ${lines.at(-1)}`
      : `line ${lines[0]}`;
  const parts = [
    lines.length > 0 && `your edits to ${where}`,
    isChecked !== saver.stored.work.isChecked && `that this document is ${isChecked ? '' : 'not '}checked`,
  ];
  return parts.filter(Boolean).join(', and ') || undefined;
}

export function Alert({ workspace, editor }: OfEditor): JSX.Element | null {
  const state = editor.saver.state.value;
  const outage = workspace.outage.value;
  if (state.kind === 'conflict') {
    return (
      <div class="banner bad" role="alert">
        <p>
          <b>Not saved.</b> Another tab or program has changed this document since you opened it.
        </p>
        <Action does={() => workspace.settleConflict(editor, true)}>Make my edits on top</Action>
        <Action does={() => workspace.settleConflict(editor, false)}>Drop my edits</Action>
      </div>
    );
  }
  if (state.kind !== 'failed' && outage === undefined) return null;
  const unsaved = unsavedIn(editor);
  return (
    <div class="banner bad" role="alert">
      <p>
        {unsaved ? <b>Not saved: {unsaved}.</b> : 'All your edits so far are saved.'}{' '}
        {outage ?? (state.kind === 'failed' && state.reason)}
        {outage === undefined && ' This page keeps trying while it is open.'}
      </p>
    </div>
  );
}

export function Notices({ workspace, editor }: OfEditor): JSX.Element | null {
  const { notices } = workspace.summaryOf(editor);
  const paragraphs = notices.map((notice) => <p key={notice}>{notice}</p>);
  if (notices.length === 0) return null;
  if (notices.length === 1) return <div class="banner">{paragraphs}</div>;
  return (
    <details class="banner">
      <summary>There are warnings about this file.</summary>
      {paragraphs}
    </details>
  );
}

function Message({ workspace }: OfWorkspace): JSX.Element {
  const message = workspace.message.value;
  useEffect(() => {
    const timer = setTimeout(
      () => (workspace.message.value = undefined),
      MESSAGE_MS * (message?.isError ? 3 : 1),
    );
    return () => clearTimeout(timer);
  }, [message]);
  return (
    <div role="status">
      {message && <p class={message.isError ? 'prompt bad' : 'prompt'}>{message.text}</p>}
    </div>
  );
}

/** These float over the foot of the lines, so that nothing moves under the pointer when they come. */
export function Prompts({ workspace, editor }: OfEditor): JSX.Element {
  const [overview, slip] = [workspace.overview.value, workspace.slip.value];
  const settle = (label?: number): void => {
    editor.select(selectionOf(slip!));
    editor.setLabel(label);
  };
  return (
    <div class="prompts">
      <Message workspace={workspace} />
      {slip && !slip.isSettled && (
        <div class="prompt">
          <p>
            Likely slip: this is labelled <LabelName label={slip.label} />
          </p>
          <Action chord={labelKeys(overview)[slip.suggestion]} does={() => settle(slip.suggestion)}>
            Make it <LabelName label={slip.suggestion} />
          </Action>
          <Action chord="Enter" does={() => settle()}>
            Keep it
          </Action>
        </div>
      )}
    </div>
  );
}
