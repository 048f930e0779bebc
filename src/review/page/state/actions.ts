// What a person can ask for, by key or by button, that takes more than one step.
import { NO_LABEL } from '../../../core/examples.js';
import { counted, quote } from '../../../core/wording.js';
import type { LineRange, ListedSlip } from '../../protocol.js';
import type { Editor } from './editor.js';
import {
  coreOf,
  type Direction,
  extendedBy,
  extendedTo,
  includes,
  nextRow,
  nextStretch,
  selectionOf,
  type Starts,
  stretchAt,
  textSelection,
} from './selection.js';
import { wordFrom } from './words.js';
import type { Workspace } from './workspace.js';

/** The widths of the picture, as multiples of its pane's. */
export const ZOOMS: readonly number[] = [1, 1.5, 2, 3];

export function moveTo(editor: Editor, row: number, isExtending: boolean): void {
  editor.select(isExtending ? extendedTo(editor.selection.value, row) : { anchor: row, cursor: row });
}

/** With Shift, a click within a selected paragraph or passage makes it end there. */
export function clickOn(editor: Editor, row: number, hasShift: boolean): void {
  const core = coreOf(editor.selection.value);
  if (hasShift && includes(core, row)) editor.select({ anchor: core.start, cursor: row });
  else moveTo(editor, row, hasShift);
}

/** Selects the next line, paragraph or passage, or extends the selection by it. */
export function stepBy(editor: Editor, starts: Starts, direction: Direction, isExtending: boolean): void {
  const step = [editor.selection.value, direction, starts, editor.rows.length] as const;
  editor.select(isExtending ? extendedBy(...step) : selectionOf(nextStretch(...step)));
}

export function selectStretch(editor: Editor, starts: Starts, row: number): void {
  editor.select(selectionOf(stretchAt(row, starts, editor.rows.length)));
}

/** Selects the next word, or moves the free end of the selected text over it. */
export function stepByWord(editor: Editor, direction: Direction, isExtending: boolean): void {
  const [{ anchor, cursor, columns }, { start, end }] = [editor.selection.value, editor.extent.value];
  const [near, far] = direction > 0 ? (['start', 'end'] as const) : (['end', 'start'] as const);
  if (isExtending && columns) {
    const word = wordFrom(editor.texts, { row: cursor, column: columns[1] }, direction);
    if (word) editor.select(textSelection({ row: anchor, column: columns[0] }, word[far]));
    return;
  }
  // In whole rows it begins with their first word, or their last.
  const word = wordFrom(editor.texts, { start, end }[editor.isTextSelected ? far : near], direction);
  if (word) editor.select(textSelection(word[near], word[far]));
}

export function selectLines(editor: Editor, { startLine, endLine }: LineRange): void {
  const start = editor.rows.findIndex(({ line }) => line >= startLine);
  editor.select(selectionOf({ start, end: editor.rows.findLastIndex(({ line }) => line <= endLine) + 1 }));
}

/** Nobody should change lines that they cannot see, so the first try only brings them back. */
function editInSight(workspace: Workspace, editor: Editor, edit: () => void): void {
  if (!editor.isScrolledAway) return edit();
  editor.select(editor.selection.value);
  workspace.say('The selected lines were out of sight, so nothing was changed. Here they are.');
}

/** Without a label, it confirms those that are shown. */
export function labelSelected(workspace: Workspace, editor: Editor, label?: number): void {
  editInSight(workspace, editor, () => editor.setLabel(label));
}

export function resetSelected(workspace: Workspace, editor: Editor): void {
  editInSight(workspace, editor, () => editor.clear());
}

/** Calls `edit` with the label that the selection starts on, if that has entries. */
function editEntry(workspace: Workspace, editor: Editor, edit: (label: number) => void): void {
  const [{ row, column }, { labels, roles }] = [editor.extent.value.start, workspace.overview.value];
  const label = editor.partsAt(row).find(({ to }) => to > column)?.label ?? NO_LABEL;
  if (roles.entries.includes(label)) editInSight(workspace, editor, () => edit(label));
  else if (label === NO_LABEL) workspace.say('This line has no label, so it is in no entry.');
  else
    workspace.say(
      `${quote(labels[label])} has no entries. To split or join them, start review with it in --entry-labels.`,
    );
}

export function splitEntry(workspace: Workspace, editor: Editor): void {
  editEntry(workspace, editor, (label) => editor.split(label));
}

export function joinEntries(workspace: Workspace, editor: Editor): void {
  editEntry(workspace, editor, () => {
    if (!editor.join()) workspace.say('No entry of this label stands just above.');
  });
}

/** Selects the next run of rows that have one label, and of which `holds`. Gives false if there is none. */
function selectNextRun(editor: Editor, direction: Direction, holds: (row: number) => boolean): boolean {
  const { start, end } = editor.range.value;
  const row = nextRow(direction > 0 ? end - 1 : start, direction, editor.rows.length, holds);
  if (row !== undefined)
    selectStretch(editor, (each) => editor.startsPassage(each) || !holds(each) || !holds(each - 1), row);
  return row !== undefined;
}

export function goToDoubt(workspace: Workspace, editor: Editor, direction: Direction): void {
  const isDoubtful = (row: number): boolean =>
    editor.rivalAt(row) !== NO_LABEL || editor.isWaiting(row) || workspace.isInOpenSlip(row);
  if (selectNextRun(editor, direction, isDoubtful)) return;
  const row = nextRow(
    editor.range.value.end - 1,
    direction,
    editor.rows.length,
    (each) => editor.labelAt(each) === NO_LABEL,
  );
  if (row === undefined)
    return workspace.say('No doubtful line is left. The model may still be wrong where it is sure.');
  const startsRun = (each: number): boolean => editor.startsParagraph(each) || editor.startsPassage(each);
  selectStretch(editor, startsRun, row);
}

export function takeNewGuesses(workspace: Workspace, editor: Editor): void {
  const { waiting } = editor.counts.value;
  editor.guesses.take(() => true);
  workspace.say(
    waiting > 0
      ? `The guesses at ${counted(waiting, 'line')} have changed.`
      : 'No newer guesses are waiting.',
  );
}

export async function undo(workspace: Workspace, editor: Editor): Promise<void> {
  if (editor.travel('past')) return;
  const checked = workspace.lastChecked;
  if (!checked || checked === editor) return workspace.say('There is nothing to undo.');
  await workspace.open(checked.id);
  if (workspace.editor.value === checked && checked.work.value.isChecked && checked.travel('past'))
    workspace.say('This document is no longer checked.');
}

export async function openNext(workspace: Workspace): Promise<void> {
  const next = workspace.next.value;
  if (next === undefined) workspace.say('No other document is left to check.');
  else await workspace.open(next);
}

export function openNeighbour(workspace: Workspace, editor: Editor, direction: Direction): Promise<void> {
  const order = workspace.order.value;
  return workspace.open(order.at((order.indexOf(editor.id) + direction) % order.length)!);
}

/** @param rest The label for rows that have none, or NO_LABEL to leave them so. Without it, the person is asked. */
export async function checkAndGoOn(workspace: Workspace, editor: Editor, rest?: number): Promise<void> {
  if (editor.hasJustArrived) return;
  if (editor.work.value.isChecked) return openNext(workspace);
  if (!workspace.hasHeardFromModel(editor)) return workspace.say('The guesses are still on their way.');
  if (rest === undefined && editor.counts.value.unlabelled > 0)
    return void (workspace.dialog.value = 'unlabelled');
  editor.check(rest);
  workspace.pendingOpenings++;
  try {
    if (!(await editor.saver.save())) return;
    await workspace.refresh();
    const next = workspace.next.value;
    if (next !== undefined) await workspace.open(next);
    workspace.lastChecked = editor;
    const outcome = `Checked ${workspace.summaryOf(editor).name}, with ${counted(editor.counts.value.corrected, 'line')} corrected.`;
    workspace.say(next === undefined ? `${outcome} That was the last one.` : outcome);
  } finally {
    workspace.pendingOpenings--;
  }
}

export function openSlip(workspace: Workspace, slip: ListedSlip): Promise<void> {
  workspace.lastSlip = slip;
  workspace.tab.value = 'slips';
  return workspace.open(slip.document, slip);
}

export async function goToSlip(workspace: Workspace, direction: Direction): Promise<void> {
  const { slips = [] } = workspace.overview.value;
  const last = workspace.lastSlip;
  const from = slips.findIndex(({ document, start }) => document === last?.document && start === last.start);
  const at = nextRow(
    from < 0 && direction < 0 ? 0 : from,
    direction,
    slips.length,
    (each) => !slips[each].isSettled,
  );
  if (at === undefined) workspace.say('No slip is left to look at.');
  else await openSlip(workspace, slips[at]);
}

export function zoomPicture({ zoom }: Workspace, direction: Direction): void {
  zoom.value = ZOOMS[ZOOMS.indexOf(zoom.value) + direction] ?? zoom.value;
}

export async function saveModel(workspace: Workspace): Promise<void> {
  if (workspace.isSavingModel.value) return;
  workspace.isSavingModel.value = true;
  try {
    const saver = workspace.editor.value?.saver;
    if (saver?.state.value.kind === 'saving') await saver.save();
    workspace.say(`Saved the model to ${await workspace.request<string>('POST', 'model')}.`);
  } finally {
    workspace.isSavingModel.value = false;
  }
}
