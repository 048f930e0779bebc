import type { ComponentChildren, JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { NO_LABEL } from '../../../core/examples.js';
import { counted } from '../../../core/wording.js';
import { checkAndGoOn } from '../state/actions.js';
import { sentenceOf } from '../state/api.js';
import { KEY_GROUPS, labelFor } from '../state/keys.js';
import type { Dialog } from '../state/workspace.js';
import { focusLines, Key, LabelButtons, type OfEditor, type OfWorkspace } from './parts.js';

interface ModalProps extends OfWorkspace {
  readonly title: string;
  /** What its main button says and does. The dialog stays open with the reason if that fails. */
  readonly submit?: readonly [text: string, action: (form: FormData) => unknown];
  readonly onKeyDown?: (event: KeyboardEvent) => void;
  readonly children: ComponentChildren;
}

function Modal({ workspace, title, submit, onKeyDown, children }: ModalProps): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const [progress, setProgress] = useState<{ readonly isBusy?: boolean; readonly failure?: string }>({});
  const close = (): void => void (workspace.dialog.value = undefined);
  useLayoutEffect(() => {
    const element = dialog.current!;
    element.showModal();
    // In a low window, the focus would have scrolled it to its buttons.
    element.scrollTop = 0;
    element.querySelector('input')?.select();
    return () => {
      element.close();
      focusLines();
    };
  }, []);
  const send = async (form: FormData): Promise<void> => {
    setProgress({ isBusy: true });
    await submit?.[1](form);
    await workspace.refresh();
    close();
  };
  const onSubmit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (progress.isBusy) return;
    send(new FormData(event.target as HTMLFormElement)).catch((error) =>
      setProgress({ failure: sentenceOf(error) }),
    );
  };
  return (
    <dialog ref={dialog} aria-label={title} onCancel={close} onKeyDown={onKeyDown}>
      <form onSubmit={onSubmit}>
        <h2>{title}</h2>
        {children}
        {progress.failure && (
          <p class="failure" role="alert">
            {progress.failure}
          </p>
        )}
        <div class="buttons">
          <button type="button" onClick={close}>
            {submit ? 'Cancel' : 'Close'} <Key chord="Esc" />
          </button>
          {submit && <button class="primary">{progress.isBusy ? 'Working…' : submit[0]}</button>}
        </div>
      </form>
    </dialog>
  );
}

function Keys({ workspace }: OfEditor): JSX.Element {
  const entry = (keys: readonly string[], does: string): JSX.Element => (
    <div key={does}>
      <dt>
        {keys.map((chord) => (
          <Key key={chord} chord={chord} />
        ))}
      </dt>
      <dd>{does}</dd>
    </div>
  );
  return (
    <Modal workspace={workspace} title="Keys">
      <div class="keys">
        {Object.entries(KEY_GROUPS).map(([group, bindings]) => (
          <section key={group}>
            <h3>{group}</h3>
            <dl>
              {group === 'Label' && entry(['1', '2', '…'], 'Give the selection that label')}
              {bindings.map(({ keys, does }) => entry(keys, does))}
            </dl>
            {group === 'Select' && (
              <p class="lead">
                Hold Shift with an arrow or a click to extend the selection. A double click selects a
                paragraph, and a click on a label its passage. Drag over text to select just that, or over the
                numbers to select lines.
              </p>
            )}
          </section>
        ))}
      </div>
    </Modal>
  );
}

function AddLabel({ workspace }: OfEditor): JSX.Element {
  const add = (form: FormData): unknown => workspace.request('POST', 'labels', { name: form.get('name') });
  return (
    <Modal workspace={workspace} title="Add a label" submit={['Add', add]}>
      <label>
        Name <input name="name" required autofocus autocomplete="off" />
      </label>
    </Modal>
  );
}

function RenameLabel({ workspace, editor }: OfEditor): JSX.Element {
  const { labels } = workspace.overview.value;
  const [label, setLabel] = useState(Math.max(0, editor.labelAt(editor.selection.peek().cursor)));
  const rename = (form: FormData): unknown =>
    workspace.request('PUT', `labels/${label}`, { name: form.get('name') });
  return (
    <Modal workspace={workspace} title="Rename a label" submit={['Rename', rename]}>
      <label>
        Label
        <select value={label} onChange={({ currentTarget }) => setLabel(Number(currentTarget.value))}>
          {labels.map((name, each) => (
            <option key={each} value={each}>
              {name}
            </option>
          ))}
        </select>
      </label>
      <label>
        New name{' '}
        <input key={label} name="name" defaultValue={labels[label]} required autofocus autocomplete="off" />
      </label>
      <p class="lead">It changes in every document of the output folder, and in the model.</p>
    </Modal>
  );
}

function Unlabelled({ workspace, editor }: OfEditor): JSX.Element {
  const { unlabelled } = editor.counts.value;
  const choose = (label: number): void => {
    workspace.dialog.value = undefined;
    void workspace.attempt(() => checkAndGoOn(workspace, editor, label));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const label = labelFor(event, workspace.overview.value);
    if (label === NO_LABEL) return;
    event.preventDefault();
    choose(label);
  };
  return (
    <Modal
      workspace={workspace}
      title={`${counted(unlabelled, 'line has', 'lines have')} no label`}
      submit={['Leave them without one', () => choose(NO_LABEL)]}
      onKeyDown={onKeyDown}
    >
      <p class="question" tabIndex={-1} autofocus>
        Give them all one now? The model learns nothing from a line without a label.
      </p>
      <div class="palette">
        <LabelButtons choose={choose} />
      </div>
    </Modal>
  );
}

function CheckAnnotated({ workspace }: OfEditor): JSX.Element {
  const count = workspace.overview.value.documents.filter(({ state }) => state === 'annotated').length;
  const check = (): unknown => workspace.checkAnnotated();
  return (
    <Modal workspace={workspace} title="Mark all annotated as checked" submit={['Mark them', check]}>
      <p>
        This writes {counted(count, 'document')} to the output folder, with your corrections, so that you can
        train on that folder alone. Lines without a label stay so.
      </p>
    </Modal>
  );
}

function Exported({ workspace }: OfEditor): JSX.Element {
  const { summary, remarks } = workspace.exported.value!;
  return (
    <Modal workspace={workspace} title="Before you use the export">
      <p>{summary}</p>
      <ul>
        {remarks.map((remark) => (
          <li key={remark}>{remark}</li>
        ))}
      </ul>
    </Modal>
  );
}

export const DIALOGS: Readonly<Record<Dialog, (props: OfEditor) => JSX.Element>> = {
  keys: Keys,
  'add label': AddLabel,
  'rename label': RenameLabel,
  unlabelled: Unlabelled,
  'check annotated': CheckAnnotated,
  exported: Exported,
};
