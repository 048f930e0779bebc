import type { JSX } from 'preact';
import { counted, thousands } from '../../../core/wording.js';
import { percent } from '../../../html/parts.js';
import type { DocumentSummary, ExportRequest, ModelStatus } from '../../protocol.js';
import { saveModel } from '../state/actions.js';
import { DocumentList, SlipList } from './lists.js';
import { Action, type OfWorkspace } from './parts.js';

const MOST_BARS = 40;
/** Up to this many bars have room for their figure. */
const FEW_BARS = 8;

const FORMAT_TITLES: Readonly<Record<ExportRequest['format'], string>> = {
  xlsx: 'Excel',
  csv: 'CSV',
  jsonl: 'JSONL',
  markdown: 'Markdown',
  html: 'HTML',
};

function shareCorrected({ correctedCount, rowCount }: DocumentSummary): number {
  return correctedCount / rowCount;
}

/** The share of lines that needed correcting, in the order of checking. Once it stops falling, more gains little. */
function Corrections({ workspace }: OfWorkspace): JSX.Element | null {
  const checked = workspace.overview.value.documents
    .filter(({ checkedAt }) => checkedAt !== undefined)
    .sort((a, b) => a.checkedAt! - b.checkedAt!)
    .slice(-MOST_BARS);
  if (checked.length === 0) return null;
  const greatest = Math.max(0.05, ...checked.map(shareCorrected));
  return (
    <section>
      <h2>Corrected in each document</h2>
      <ol class="bars">
        {checked.map((document, at) => {
          const { name, correctedCount, rowCount } = document;
          const title = `${name}: ${thousands(correctedCount)} of ${counted(rowCount, 'line')}`;
          return (
            <li key={name} title={title} aria-label={title}>
              {(checked.length <= FEW_BARS || at === checked.length - 1) && (
                <span>{percent(shareCorrected(document))}</span>
              )}
              {/* By the square root, or a first document that was labelled from nothing would flatten the rest. */}
              <i style={{ height: `${44 * Math.sqrt(shareCorrected(document) / greatest)}px` }} />
            </li>
          );
        })}
      </ol>
    </section>
  );
}

function modelText({ edition, documentCount, progress, obstacle }: ModelStatus): string {
  if (progress !== undefined) return `Learning… ${percent(progress)}`;
  if (obstacle !== undefined) return obstacle;
  if (documentCount > 0) return `It has learned from ${counted(documentCount, 'document')}.`;
  return edition > 0
    ? 'It learns from each document that you check.'
    : 'It starts guessing once you check a document.';
}

function Model({ workspace }: OfWorkspace): JSX.Element {
  const { model } = workspace.status.value;
  const isSaving = workspace.isSavingModel.value;
  return (
    <section>
      <h2>Model</h2>
      <p id="model-state">{modelText(model)}</p>
      <progress
        class={model.progress === undefined ? 'idle' : undefined}
        value={model.progress ?? 0}
        aria-label="Training"
      />
      <Action
        kind="wide"
        chord={isSaving ? undefined : 'Mod+s'}
        disabled={isSaving}
        does={() => saveModel(workspace)}
      >
        {isSaving ? 'Saving once it has learned…' : 'Save the model'}
      </Action>
    </section>
  );
}

function Export({ workspace }: OfWorkspace): JSX.Element {
  const { exportFormat, isExporting } = workspace;
  return (
    <section>
      <h2>Records of all documents</h2>
      <div class="export">
        <Action
          chord={isExporting.value ? undefined : 'Mod+e'}
          disabled={isExporting.value}
          does={() => workspace.exportRecords()}
        >
          {isExporting.value ? 'Exporting…' : 'Export'}
        </Action>
        <select
          aria-label="Format of the export"
          value={exportFormat.value}
          onChange={({ currentTarget }) =>
            (exportFormat.value = currentTarget.value as ExportRequest['format'])
          }
        >
          {Object.entries(FORMAT_TITLES).map(([format, title]) => (
            <option key={format} value={format}>
              {title}
            </option>
          ))}
        </select>
      </div>
    </section>
  );
}

function Tabs({ workspace }: OfWorkspace): JSX.Element {
  const { documents, slips } = workspace.overview.value;
  const { unreadInputs, slipProgress } = workspace.status.value;
  const checkedCount = documents.filter(({ state }) => state === 'checked').length;
  const tab = (name: 'documents' | 'slips', title: string, detail: string): JSX.Element => (
    <button
      type="button"
      aria-pressed={workspace.tab.value === name}
      onClick={() => (workspace.tab.value = name)}
    >
      {title} <small>{detail}</small>
    </button>
  );
  return (
    <>
      <div class="tabs">
        {tab(
          'documents',
          'Documents',
          `${thousands(checkedCount)}/${thousands(documents.length)}${slips ? '' : ' checked'}`,
        )}
        {slips &&
          tab(
            'slips',
            'Slips',
            slipProgress === undefined ? thousands(slips.filter(({ isSettled }) => !isSettled).length) : '…',
          )}
      </div>
      {unreadInputs > 0 && <p class="lead">Reading {counted(unreadInputs, 'more file')}…</p>}
    </>
  );
}

export function Sidebar({ workspace }: OfWorkspace): JSX.Element {
  const showsSlips = workspace.tab.value === 'slips' && workspace.overview.value.slips !== undefined;
  return (
    <nav aria-label="Documents and model" tabIndex={-1}>
      <Tabs workspace={workspace} />
      {showsSlips ? <SlipList workspace={workspace} /> : <DocumentList workspace={workspace} />}
      <Corrections workspace={workspace} />
      <Model workspace={workspace} />
      <Export workspace={workspace} />
    </nav>
  );
}
