// The sidebar's two lists: of documents, and of likely slips.
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { counted, printable, thousands } from '../../../core/wording.js';
import { percent } from '../../../html/parts.js';
import type { DocumentState, DocumentSummary } from '../../protocol.js';
import { openSlip } from '../state/actions.js';
import { Entries, type Entry } from './entries.js';
import { Action, LabelName, type OfWorkspace } from './parts.js';

const STATE_NAMES: Readonly<Record<DocumentState, string>> = {
  new: 'New',
  draft: 'Begun',
  annotated: 'Annotated',
  checked: 'Checked',
};
/** A shorter list needs no filter. */
const FEW_DOCUMENTS = 20;

function detailOf({ state, rowCount, correctedCount }: DocumentSummary): string {
  const isTouched = state === 'checked' || correctedCount > 0;
  const lines = isTouched
    ? `${thousands(correctedCount)} of ${thousands(rowCount)} corrected`
    : counted(rowCount, 'line');
  return `${STATE_NAMES[state]} · ${lines}`;
}

export function DocumentList({ workspace }: OfWorkspace): JSX.Element {
  const { documents, problems } = workspace.overview.value;
  const [current, next] = [workspace.editor.value?.id, workspace.next.value];
  const [filter, setFilter] = useState('');
  const shown = workspace.order.value.filter((id) =>
    documents[id].name.toLowerCase().includes(filter.toLowerCase()),
  );
  const entryAt = (place: number): Entry => {
    const [id, document] = [shown[place], documents[shown[place]]];
    const content = (
      <>
        <bdi class="name">{document.name}</bdi>
        {id === next && <span class="badge">next</span>}
        <small>{detailOf(document)}</small>
      </>
    );
    return { kind: `document ${document.state}`, content, open: () => workspace.open(id) };
  };
  return (
    <>
      {problems.length > 0 && (
        <details class="problems">
          <summary>{counted(problems.length, 'problem')}</summary>
          {problems.map((problem) => (
            <p key={problem}>{problem}</p>
          ))}
        </details>
      )}
      {documents.length > FEW_DOCUMENTS && (
        <input
          aria-label="Filter the documents"
          placeholder="Filter by name"
          value={filter}
          onInput={({ currentTarget }) => setFilter(currentTarget.value)}
        />
      )}
      <Entries count={shown.length} current={shown.indexOf(current ?? -1)} height={48} entryAt={entryAt} />
    </>
  );
}

function SlipProgress({ workspace }: OfWorkspace): JSX.Element {
  const progress = workspace.status.value.slipProgress;
  const isEmpty = workspace.overview.value.slips?.length === 0;
  return (
    <p class="lead">
      {progress !== undefined
        ? `Looking for slips… ${percent(progress)}`
        : isEmpty
          ? 'No likely slips were found.'
          : 'A model that has not seen these documents firmly disagrees here. The likeliest come first.'}
    </p>
  );
}

export function SlipList({ workspace }: OfWorkspace): JSX.Element {
  const { slips = [], documents } = workspace.overview.value;
  const current = workspace.slip.value;
  const entryAt = (place: number): Entry => {
    const slip = slips[place];
    const content = (
      <>
        <bdi class="name">{printable(slip.excerpt, '\t')}</bdi>
        <small>
          {slip.isSettled && 'Settled: '}
          <LabelName label={slip.label} /> or <LabelName label={slip.suggestion} />?
        </small>
        <small>
          <bdi>{documents[slip.document].name}</bdi>
          <span>
            :{slip.line} · {counted(slip.end - slip.start, 'line')}
          </span>
        </small>
      </>
    );
    return { kind: slip.isSettled ? 'slip settled' : 'slip', content, open: () => openSlip(workspace, slip) };
  };
  return (
    <>
      <SlipProgress workspace={workspace} />
      <Entries
        count={slips.length}
        current={current ? slips.indexOf(current) : -1}
        height={66}
        entryAt={entryAt}
      />
      {documents.some(({ state }) => state === 'annotated') && (
        <Action kind="wide" does={() => (workspace.dialog.value = 'check annotated')}>
          Mark all annotated as checked
        </Action>
      )}
    </>
  );
}
