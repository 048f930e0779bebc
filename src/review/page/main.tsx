import { type JSX, render } from 'preact';
import { NO_LABEL } from '../../core/examples.js';
import type { Overview, Status } from '../protocol.js';
import { labelSelected } from './state/actions.js';
import { request, sentenceOf } from './state/api.js';
import { bindingFor, labelFor } from './state/keys.js';
import { storedPlace, storePlace } from './state/place.js';
import { Workspace } from './state/workspace.js';
import { DIALOGS } from './view/dialogs.js';
import { OpenDocument } from './view/document.js';
import { ignoreStrayDoubleClicks } from './view/double-clicks.js';
import { CurrentWorkspace, focusLines, type OfWorkspace } from './view/parts.js';
import { Sidebar } from './view/sidebar.js';

/** Asking again and again holds no connection open, and a browser allows only six to a server. */
const POLL_MS = 500;
/** Here the other panes cover the lines, as the style sheet has it. So they are shown only when asked for. */
const narrow = matchMedia('(max-width: 859px)');

function Page({ workspace }: OfWorkspace): JSX.Element {
  const [editor, dialog] = [workspace.editor.value, workspace.dialog.value];
  const Dialog = dialog && DIALOGS[dialog];
  return (
    <CurrentWorkspace.Provider value={workspace}>
      <Sidebar workspace={workspace} />
      {editor ? (
        <OpenDocument key={`${editor.id} ${editor.digest}`} workspace={workspace} editor={editor} />
      ) : (
        <p class="empty">{workspace.message.value?.text}</p>
      )}
      {editor && Dialog && <Dialog workspace={workspace} editor={editor} />}
    </CurrentWorkspace.Provider>
  );
}

/** A field takes all keys, and a button those that press it. */
function isForControl({ target, key, ctrlKey, metaKey, defaultPrevented }: KeyboardEvent): boolean {
  // A list of choices must not pass its letters and arrows on to the lines.
  if (target instanceof HTMLSelectElement) return !ctrlKey && !metaKey;
  const isPressing = [' ', 'Enter'].includes(key) && !ctrlKey && !metaKey;
  return (
    defaultPrevented || (target as Element).closest(isPressing ? 'input, button, summary' : 'input') !== null
  );
}

function focus(selector: string): void {
  const element = document.querySelector<HTMLElement>(selector);
  element?.focus();
  if (element instanceof HTMLInputElement) element.select();
}

function onKeyDown(workspace: Workspace, event: KeyboardEvent): void {
  const editor = workspace.editor.value;
  if (!editor || workspace.dialog.value) return;
  if (event.key === 'Escape') {
    // The first one leaves the search's matches marked.
    if (document.activeElement?.id === 'lines') workspace.query.value = '';
    return focusLines();
  }
  const bound = bindingFor(event);
  const isElsewhere = isForControl(event);
  if (isElsewhere && !bound?.binding.worksInFields) return;
  const label = bound ? NO_LABEL : labelFor(event, workspace.overview.value);
  if (!bound && label === NO_LABEL) return;
  event.preventDefault();
  if (workspace.pendingOpenings > 0 || (event.repeat && !(bound?.binding.extends ?? bound?.binding.repeats)))
    return;
  if (!isElsewhere) focusLines();
  if (!bound) return labelSelected(workspace, editor, label);
  const { binding, direction } = bound;
  void workspace.attempt(() =>
    binding.run({ workspace, editor, direction, hasShift: event.shiftKey, focus }),
  );
}

function copySelectedRows({ editor: { value: editor } }: Workspace, event: ClipboardEvent): void {
  if (!editor || document.activeElement?.id !== 'lines') return;
  const { start, end } = editor.extent.value;
  const lines = editor.texts.slice(start.row, end.row + 1);
  lines.push(lines.pop()!.slice(0, end.column));
  event.clipboardData?.setData('text/plain', lines.join('\n').slice(start.column).replaceAll('\f', ''));
  event.preventDefault();
}

async function run(): Promise<void> {
  const status = await request<Status>('GET', 'status');
  const overview = await request<Overview>('GET', 'overview');
  const place = storedPlace();
  const workspace = new Workspace(request, status, overview, place);
  const name = new URLSearchParams(location.hash.slice(1)).get('name');
  const named = overview.documents.findIndex((document) => document.name === name);
  if (!place && overview.documents.every(({ state }) => state === 'annotated' || state === 'checked'))
    workspace.tab.value = 'slips';
  const fitPanes = (): void => {
    workspace.showsPicture.value = workspace.showsRecords.value = !narrow.matches;
    if (narrow.matches) workspace.showsReasons.value = false;
  };
  if (!place) fitPanes();
  narrow.addEventListener('change', fitPanes);
  workspace.exported.subscribe((report) => {
    if (report) Object.assign(document.createElement('a'), { href: 'export', download: report.name }).click();
  });
  render(<Page workspace={workspace} />, document.body);

  ignoreStrayDoubleClicks();
  addEventListener('keydown', (event) => onKeyDown(workspace, event));
  addEventListener('copy', (event) => copySelectedRows(workspace, event));
  // People come back to the page from the program in which they changed a file.
  addEventListener('focus', () => void workspace.lookForChanges().catch(() => {}));
  // A hidden tab may be discarded without another event.
  for (const type of ['visibilitychange', 'pagehide'])
    addEventListener(type, () => storePlace(workspace.place));
  addEventListener('beforeunload', (event) => {
    if ((workspace.editor.value?.saver.state.value.kind ?? 'saved') !== 'saved') event.preventDefault();
  });
  await workspace.attempt(() =>
    workspace.open(named >= 0 ? named : (place?.document ?? overview.queue[0] ?? 0)),
  );
  while (!workspace.isCutOff) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    await workspace.keepUp();
  }
}

run().catch((error: unknown) => render(<p class="empty">{sentenceOf(error)}</p>, document.body));
