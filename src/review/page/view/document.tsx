import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { counted, thousands } from '../../../core/wording.js';
import { checkAndGoOn, goToDoubt, labelSelected, openNext, takeNewGuesses } from '../state/actions.js';
import { Alert, Notices, Prompts } from './banners.js';
import { describeRow, doubtAbout } from './line.js';
import { Lines } from './lines.js';
import { Action, LabelButtons, type OfEditor } from './parts.js';
import { Picture } from './picture.js';
import { Reasons } from './reasons.js';
import { Records } from './records.js';
import { Toolbar } from './toolbar.js';

const SAVE_TEXTS = { saved: 'Saved', saving: 'Saving…', failed: 'Not saved', conflict: 'Not saved' };

function Heading({ workspace, editor }: OfEditor): JSX.Element {
  const { name } = workspace.summaryOf(editor);
  const { kind } = editor.saver.state.value;
  useEffect(() => {
    document.title = `${name} · linetag review`;
    history.replaceState(null, '', `#${new URLSearchParams({ name })}`);
  }, [name]);
  return (
    <header class="heading">
      <Action
        kind="quiet drawer"
        name="Documents and model"
        chord="Mod+p"
        does={() => document.querySelector('nav')!.focus()}
      >
        ☰
      </Action>
      <h1 title={name}>
        <bdi>{name}</bdi>
      </h1>
      <span id="save-state" class={kind}>
        {SAVE_TEXTS[kind]}
      </span>
      {editor.work.value.isChecked ? (
        <>
          <Action does={() => editor.reopen()}>Mark as not checked</Action>
          <Action
            kind="primary"
            chord=">"
            disabled={workspace.next.value === undefined}
            does={() => openNext(workspace)}
          >
            Next document
          </Action>
        </>
      ) : (
        <Action kind="primary" chord="Mod+Enter" does={() => checkAndGoOn(workspace, editor)}>
          Mark as checked
        </Action>
      )}
    </header>
  );
}

function Palette({ workspace, editor }: OfEditor): JSX.Element {
  const hasLabels = workspace.overview.value.labels.length > 0;
  return (
    <div class="palette" role="group" aria-label="Labels">
      <LabelButtons choose={(label) => labelSelected(workspace, editor, label)} />
      <Action
        kind={hasLabels ? 'quiet' : 'primary'}
        chord="+"
        does={() => (workspace.dialog.value = 'add label')}
      >
        {hasLabels ? 'Add' : 'Add your first label'}
      </Action>
      {hasLabels && (
        <Action kind="quiet" chord="F2" does={() => (workspace.dialog.value = 'rename label')}>
          Rename
        </Action>
      )}
    </div>
  );
}

function Footer({ workspace, editor }: OfEditor): JSX.Element {
  const { corrected, guessed, doubtful, unlabelled, waiting } = editor.counts.value;
  const { start, end } = editor.range.value;
  const overview = workspace.overview.value;
  const set = editor.rows.length - guessed - unlabelled;
  return (
    <footer>
      <span class="here">
        {editor.isTextSelected ? (
          `Text selected in ${counted(end - start, 'line')}`
        ) : end - start > 1 ? (
          `${counted(end - start, 'line')} selected`
        ) : (
          <bdi>{describeRow(editor, overview, start)}</bdi>
        )}{' '}
        <bdi class="doubt">{doubtAbout(editor, overview, editor.selection.value.cursor)}</bdi>
      </span>
      <span class="key">
        {thousands(set)} set, {thousands(corrected)} corrected
      </span>
      {guessed > 0 && <span class="key dashed">{thousands(guessed)} guessed</span>}
      {unlabelled > 0 && <span>{thousands(unlabelled)} without a label</span>}
      {waiting > 0 && (
        <Action kind="quiet doubt" chord="=" does={() => takeNewGuesses(workspace, editor)}>
          Take {counted(waiting, 'newer guess', 'newer guesses')}
        </Action>
      )}
      {doubtful > 0 && (
        <Action kind="quiet doubt repeatable" chord="Space" does={() => goToDoubt(workspace, editor, 1)}>
          {thousands(doubtful)} doubtful
        </Action>
      )}
      <Action kind="quiet" chord="?" does={() => (workspace.dialog.value = 'keys')}>
        Keys
      </Action>
    </footer>
  );
}

export function OpenDocument(props: OfEditor): JSX.Element {
  const { workspace, editor } = props;
  return (
    <main>
      <Heading {...props} />
      <Toolbar {...props} />
      <Palette {...props} />
      <Alert {...props} />
      <Notices {...props} />
      <div
        class="panes"
        style={{
          '--longest-name': Math.max(0, ...workspace.overview.value.labels.map(({ length }) => length)),
        }}
      >
        <div class="reading">
          <Lines {...props} />
          <Prompts {...props} />
        </div>
        <div class="beside">
          {workspace.showsReasons.value && editor.rows.length > 0 && <Reasons {...props} />}
          {workspace.showsRecords.value && <Records {...props} />}
          {workspace.hasPicture(editor) && workspace.showsPicture.value && <Picture {...props} />}
        </div>
      </div>
      <Footer {...props} />
    </main>
  );
}
