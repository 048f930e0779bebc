// Every key, for the handler and for the list that the page shows. Digits and letters are left to the labels.
import type { Overview } from '../../protocol.js';
import {
  checkAndGoOn,
  goToDoubt,
  goToSlip,
  joinEntries,
  labelSelected,
  moveTo,
  openNeighbour,
  openNext,
  resetSelected,
  saveModel,
  splitEntry,
  stepBy,
  stepByWord,
  takeNewGuesses,
  undo,
  zoomPicture,
} from './actions.js';
import type { Editor } from './editor.js';
import { type Direction, freeEndOf } from './selection.js';
import type { Workspace } from './workspace.js';

export interface Press {
  readonly workspace: Workspace;
  readonly editor: Editor;
  /** −1 for the first of a pair of keys. */
  readonly direction: Direction;
  readonly hasShift: boolean;
  /** Gives the keyboard to the first element that matches. */
  readonly focus: (selector: string) => void;
}

export interface Binding {
  /** One key, or a pair for backwards and forwards. `Mod` is Ctrl, or ⌘ on a Mac. */
  readonly keys: readonly string[];
  /** Others that do the same, as a list of the same length or a multiple. */
  readonly aliases?: readonly string[];
  readonly does: string;
  /** Set where Shift with it extends the selection. Holding such a key down repeats it. */
  readonly extends?: boolean;
  /** Set for the other keys that repeat. One that edits does not, or it would go on in the next document. */
  readonly repeats?: boolean;
  /** Set where it also works while a field has the keyboard, which keeps it. */
  readonly worksInFields?: boolean;
  readonly run: (press: Press) => unknown;
}

export const KEY_GROUPS: Readonly<Record<string, readonly Binding[]>> = {
  Select: [
    {
      keys: ['ArrowUp', 'ArrowDown'],
      does: 'A line',
      extends: true,
      run: ({ editor, direction, hasShift }) => stepBy(editor, () => true, direction, hasShift),
    },
    {
      keys: ['ArrowLeft', 'ArrowRight'],
      does: 'A paragraph',
      extends: true,
      run: ({ editor, direction, hasShift }) => stepBy(editor, editor.startsParagraph, direction, hasShift),
    },
    {
      keys: ['Mod+ArrowUp', 'Mod+ArrowDown'],
      aliases: ['Alt+ArrowUp', 'Alt+ArrowDown'],
      does: 'A passage of one label, or an entry',
      extends: true,
      run: ({ editor, direction, hasShift }) => stepBy(editor, editor.startsPassage, direction, hasShift),
    },
    {
      keys: ['Mod+ArrowLeft', 'Mod+ArrowRight'],
      aliases: ['Alt+ArrowLeft', 'Alt+ArrowRight'],
      does: 'A word',
      extends: true,
      run: ({ editor, direction, hasShift }) => stepByWord(editor, direction, hasShift),
    },
    {
      keys: ['PageUp', 'PageDown'],
      does: 'A screen away',
      extends: true,
      run: ({ editor, direction, hasShift }) => {
        const { start, end } = editor.visible.value;
        const from = freeEndOf(editor.selection.value, direction);
        moveTo(editor, from + direction * Math.max(1, end - start - 3), hasShift);
      },
    },
    {
      keys: ['Home', 'End'],
      aliases: ['Mod+Home', 'Mod+End'],
      does: 'The first or last line',
      extends: true,
      run: ({ editor, direction, hasShift }) => moveTo(editor, direction * Infinity, hasShift),
    },
    {
      keys: ['Mod+a'],
      does: 'All lines',
      run: ({ editor }) => editor.select({ anchor: 0, cursor: Infinity }),
    },
    {
      keys: ['Shift+Space', 'Space'],
      does: 'A doubtful passage',
      repeats: true,
      run: ({ workspace, editor, direction }) => goToDoubt(workspace, editor, direction),
    },
    {
      keys: [',', '.'],
      does: 'A likely slip',
      repeats: true,
      run: ({ workspace, direction }) => goToSlip(workspace, direction),
    },
    { keys: ['/'], aliases: ['Mod+f'], does: 'Search', run: ({ focus }) => focus('#search') },
    {
      keys: ['Shift+F3', 'F3'],
      aliases: ['Mod+Shift+g', 'Mod+g'],
      worksInFields: true,
      does: 'The previous or next match',
      repeats: true,
      run: ({ workspace, direction }) => workspace.search.value?.go(direction),
    },
  ],
  Label: [
    {
      keys: ['Enter'],
      does: 'Confirm the labels that are shown',
      run: ({ workspace, editor }) => labelSelected(workspace, editor),
    },
    {
      keys: ['Backspace'],
      aliases: ['Delete'],
      does: "Reset them to the model's guesses",
      run: ({ workspace, editor }) => resetSelected(workspace, editor),
    },
    {
      keys: ['|'],
      does: 'Split: start an entry here',
      run: ({ workspace, editor }) => splitEntry(workspace, editor),
    },
    {
      keys: ['&'],
      does: 'Join the entry to the one above',
      run: ({ workspace, editor }) => joinEntries(workspace, editor),
    },
    { keys: ['Mod+z'], does: 'Undo', repeats: true, run: ({ workspace, editor }) => undo(workspace, editor) },
    {
      keys: ['Mod+Shift+z'],
      aliases: ['Mod+y'],
      does: 'Redo',
      repeats: true,
      run: ({ workspace, editor }) => editor.travel('future') || workspace.say('There is nothing to redo.'),
    },
    {
      keys: ['='],
      does: 'Take the newer guesses that are waiting',
      run: ({ workspace, editor }) => takeNewGuesses(workspace, editor),
    },
    {
      keys: ['!'],
      does: "Show or hide the model's reasons",
      run: ({ workspace }) => (workspace.showsReasons.value = !workspace.showsReasons.value),
    },
    { keys: ['+'], does: 'Add a label', run: ({ workspace }) => (workspace.dialog.value = 'add label') },
    {
      keys: ['F2'],
      does: 'Rename a label',
      run: ({ workspace }) => (workspace.dialog.value = 'rename label'),
    },
  ],
  Documents: [
    {
      keys: ['Mod+Enter'],
      does: 'Mark as checked, and go on',
      run: ({ workspace, editor }) => checkAndGoOn(workspace, editor),
    },
    { keys: ['Mod+Backspace'], does: 'Mark as not checked', run: ({ editor }) => editor.reopen() },
    { keys: ['>'], does: 'The one most worth checking', run: ({ workspace }) => openNext(workspace) },
    {
      keys: ['[', ']'],
      does: 'The one above or below',
      repeats: true,
      run: ({ workspace, editor, direction }) => openNeighbour(workspace, editor, direction),
    },
    {
      keys: ['Mod+p'],
      does: 'Choose from the list',
      run: ({ focus }) => focus('nav input, .entries [tabindex="0"]'),
    },
    {
      keys: ['#'],
      does: 'Show or hide the records',
      run: ({ workspace }) => (workspace.showsRecords.value = !workspace.showsRecords.value),
    },
    {
      keys: ['\\'],
      does: "Show or hide a PDF's page",
      run: ({ workspace }) => (workspace.showsPicture.value = !workspace.showsPicture.value),
    },
    {
      keys: ['{', '}'],
      does: 'Make it smaller or larger',
      run: ({ workspace, direction }) => zoomPicture(workspace, direction),
    },
    { keys: ['Mod+e'], does: 'Export all records', run: ({ workspace }) => workspace.exportRecords() },
    { keys: ['Mod+s'], does: 'Save the model', run: ({ workspace }) => saveModel(workspace) },
    {
      keys: ['?'],
      aliases: ['F1'],
      does: 'These keys',
      run: ({ workspace }) => (workspace.dialog.value = 'keys'),
    },
  ],
};

export type KeyPress = Pick<KeyboardEvent, 'key' | 'code' | 'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey'>;

/** A sign is itself, whatever a keyboard needs to type it. A letter of another script goes by its place. */
function chordOf({ key, code, ctrlKey, metaKey, altKey, shiftKey }: KeyPress, countsShift: boolean): string {
  const isSign = /^[^\p{L}\s]$/u.test(key);
  if (isSign && !metaKey && (altKey || !ctrlKey)) return key;
  const letter = /^\p{L}$/u.test(key) && (/[a-z]/i.test(key) ? key : code.replace(/^(Key|Digit)/, ''));
  const name = letter ? letter.toLowerCase() : key === ' ' ? 'Space' : key;
  return [(ctrlKey || metaKey) && 'Mod', altKey && 'Alt', countsShift && shiftKey && 'Shift', name]
    .filter(Boolean)
    .join('+');
}

export function bindingFor(press: KeyPress): { binding: Binding; direction: Direction } | undefined {
  for (const binding of Object.values(KEY_GROUPS).flat()) {
    const { keys, aliases = [] } = binding;
    const at = [...keys, ...aliases].indexOf(chordOf(press, !binding.extends));
    if (at >= 0) return { binding, direction: keys.length === 2 && at % 2 === 0 ? -1 : 1 };
  }
  return undefined;
}

/** The first ten labels have a digit. Each later one has a free letter, from its first name if it can. */
export function labelKeys({ firstNames }: Pick<Overview, 'firstNames'>): (string | undefined)[] {
  const free = new Set('abcdefghijklmnopqrstuvwxyz');
  return firstNames.map((name, label) =>
    label < 10
      ? String((label + 1) % 10)
      : [...name.toLowerCase(), ...free].find((letter) => free.delete(letter)),
  );
}

/** The label whose key this is, or −1. */
export function labelFor(press: KeyPress, overview: Pick<Overview, 'firstNames'>): number {
  return labelKeys(overview).indexOf(chordOf(press, false));
}
