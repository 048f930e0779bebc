// The sidebar's two lists: of documents, and of likely slips.
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { counted, printable, thousands } from '../../../core/wording.js';
import { percent } from '../../../html/parts.js';
import type { DocumentState, DocumentSummary } from '../../protocol.js';
import { openSlip } from '../state/actions.js';
import { Action, focusLines, LabelName, type OfWorkspace } from './parts.js';

const STATE_NAMES: Readonly<Record<DocumentState, string>> = {
  new: 'New',
  draft: 'Begun',
  annotated: 'Annotated',
  checked: 'Checked',
};
/** A shorter list needs no filter. */
const FEW_DOCUMENTS = 20;
const STEPS: Readonly<Record<string, number>> = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -10,
  PageDown: 10,
  Home: -Infinity,
  End: Infinity,
};

/** One stop for the Tab key, within which the arrows move. */
function Entries({
  current,
  children,
}: {
  readonly current: unknown;
  readonly children: ComponentChildren;
}): JSX.Element {
  const list = useRef<HTMLUListElement>(null);
  useEffect(
    () => list.current?.querySelector('[aria-current="true"]')?.scrollIntoView({ block: 'nearest' }),
    [current],
  );
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!Object.hasOwn(STEPS, event.key)) return;
    const entries = [...list.current!.querySelectorAll('button')];
    const at = entries.indexOf(event.target as HTMLButtonElement) + STEPS[event.key];
    entries[Math.max(0, Math.min(entries.length - 1, at))].focus();
    event.preventDefault();
  };
  return (
    <ul ref={list} class="entries" onKeyDown={onKeyDown}>
      {children}
    </ul>
  );
}

interface EntryProps extends OfWorkspace {
  readonly kind: string;
  readonly isCurrent: boolean;
  readonly isTabStop: boolean;
  readonly open: () => Promise<void>;
  readonly children: ComponentChildren;
}

function Entry({ workspace, kind, isCurrent, isTabStop, open, children }: EntryProps): JSX.Element {
  const onClick = (): void => void workspace.attempt(open).then(focusLines);
  return (
    <li>
      <button
        type="button"
        class={kind}
        aria-current={isCurrent}
        tabIndex={isTabStop ? 0 : -1}
        onClick={onClick}
      >
        {children}
      </button>
    </li>
  );
}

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
  const tabStop = shown.find((id) => id === current) ?? shown[0];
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
      <Entries current={current}>
        {shown.map((id) => (
          <Entry
            key={id}
            workspace={workspace}
            kind={`document ${documents[id].state}`}
            isCurrent={id === current}
            isTabStop={id === tabStop}
            open={() => workspace.open(id)}
          >
            <bdi class="name" title={documents[id].name}>
              {documents[id].name}
            </bdi>
            {id === next && <span class="badge">next</span>}
            <small>{detailOf(documents[id])}</small>
          </Entry>
        ))}
      </Entries>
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
  const [overview, current] = [workspace.overview.value, workspace.slip.value];
  const { slips = [], documents } = overview;
  return (
    <>
      <SlipProgress workspace={workspace} />
      <Entries current={current && `${current.document}:${current.start}`}>
        {slips.map((slip) => (
          <Entry
            key={`${slip.document}:${slip.start}`}
            workspace={workspace}
            kind={slip.isSettled ? 'slip settled' : 'slip'}
            isCurrent={slip === current}
            isTabStop={slip === (current ?? slips[0])}
            open={() => openSlip(workspace, slip)}
          >
            <bdi class="name">{printable(slip.excerpt, '\t')}</bdi>
            <small>
              {slip.isSettled && 'Settled: '}
              <LabelName overview={overview} label={slip.label} /> or{' '}
              <LabelName overview={overview} label={slip.suggestion} />?
            </small>
            <small class="where">
              <bdi>{documents[slip.document].name}</bdi>
              <span>
                :{slip.line} · {counted(slip.end - slip.start, 'line')}
              </span>
            </small>
          </Entry>
        ))}
      </Entries>
      {documents.some(({ state }) => state === 'annotated') && (
        <Action workspace={workspace} kind="wide" does={() => (workspace.dialog.value = 'check annotated')}>
          Mark all annotated as checked
        </Action>
      )}
    </>
  );
}
