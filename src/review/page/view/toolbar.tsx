import type { JSX } from 'preact';
import { joinEntries, labelSelected, resetSelected, splitEntry, undo } from '../state/actions.js';
import { Action, type OfEditor } from './parts.js';
import { SearchBox } from './search.js';

/** What edits the selection is on the left, and what shows a pane beside the lines is on the right. */
export function Toolbar({ workspace, editor }: OfEditor): JSX.Element {
  const { past, future } = editor.history.value;
  const { showsPicture, showsReasons, showsRecords } = workspace;
  return (
    <div class="toolbar">
      <div role="group" aria-label="Edit">
        <Action
          kind="quiet"
          chord="Enter"
          hint="Confirm the labels of the selected lines"
          does={() => labelSelected(workspace, editor)}
        >
          Confirm
        </Action>
        <Action
          kind="quiet"
          chord="Backspace"
          hint="Reset the selected lines to the model's guesses"
          does={() => resetSelected(workspace, editor)}
        >
          Reset
        </Action>
        {workspace.overview.value.roles.entries.length > 0 && (
          <>
            <Action
              kind="quiet"
              chord="|"
              hint="Start an entry where the selection starts"
              does={() => splitEntry(workspace, editor)}
            >
              Split
            </Action>
            <Action
              kind="quiet"
              chord="&"
              hint="Join the selected entries, or one to the entry above"
              does={() => joinEntries(workspace, editor)}
            >
              Join
            </Action>
          </>
        )}
        <Action kind="quiet repeatable" disabled={past.length === 0} does={() => undo(workspace, editor)}>
          Undo
        </Action>
        <Action kind="quiet repeatable" disabled={future.length === 0} does={() => editor.travel('future')}>
          Redo
        </Action>
      </div>
      <SearchBox workspace={workspace} />
      <div role="group" aria-label="Panes">
        <Action
          chord="!"
          hint="Show or hide why the model labels the selected line as it does"
          isPressed={showsReasons.value}
          does={() => (showsReasons.value = !showsReasons.value)}
        >
          Why
        </Action>
        <Action
          chord="#"
          hint="Show or hide the records"
          isPressed={showsRecords.value}
          does={() => (showsRecords.value = !showsRecords.value)}
        >
          Records
        </Action>
        {workspace.hasPicture(editor) && (
          <Action
            chord={'\\'}
            hint="Show or hide the picture of the page"
            isPressed={showsPicture.value}
            does={() => (showsPicture.value = !showsPicture.value)}
          >
            Picture
          </Action>
        )}
      </div>
    </div>
  );
}
