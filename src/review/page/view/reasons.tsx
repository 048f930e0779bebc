import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { printable } from '../../../core/wording.js';
import type { GuessReasons } from '../../protocol.js';
import { sentenceOf } from '../state/api.js';
import { Key, LabelName, type OfEditor } from './parts.js';

/** What came back, and the question that it answers. */
type Answer = { readonly question: string; readonly why?: GuessReasons | null; readonly failure?: string };

/** Lines that are only passed are not explained. */
const SETTLE_MS = 120;

/** Undefined until this very row has its answer from the latest model. One request is out at a time. */
function useAnswer({ workspace, editor }: OfEditor, row: number): Answer | undefined {
  const [answer, setAnswer] = useState<Answer>();
  const last = useRef(Promise.resolve());
  const path = `documents/${editor.id}/rows/${row}/reasons`;
  const question = [path, editor.digest, workspace.status.value.model.edition].join();
  useEffect(() => {
    let isWanted = true;
    const ask = async (): Promise<void> => {
      if (!isWanted) return;
      const given = await workspace.request<GuessReasons | null>('GET', path).then(
        (why) => ({ why }),
        (error: unknown) => ({ failure: sentenceOf(error) }),
      );
      if (isWanted) setAnswer({ question, ...given });
    };
    const timer = setTimeout(() => void (last.current = last.current.then(ask)), SETTLE_MS);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [question, workspace.outage.value]);
  // A new model's reasons wait for its guesses.
  const isAhead = answer?.why && answer.why.edition !== editor.guesses.edition.value;
  return answer?.question === question && !isAhead ? answer : undefined;
}

function Verdict({ editor, row, why }: OfEditor & { row: number; why: GuessReasons }): JSX.Element {
  const shown = editor.work.value.marks[row] ? undefined : editor.guesses.shown.value[row]?.label;
  return (
    <p>
      The model says <LabelName label={why.label} /> with probability {why.probability.toFixed(2)}.{' '}
      {!editor.work.value.marks[row] && editor.guesses.isWaiting(row) ? (
        <span class="doubt">
          This is its newer guess, which waits for <Key chord="=" />.
        </span>
      ) : (
        shown !== undefined &&
        shown !== why.label && (
          <span class="doubt">
            The guess that is shown is <LabelName label={shown} />, since passages are then fitted to
            sentences.
          </span>
        )
      )}
      {why.reasons.length === 0 && 'Taking away no one feature or line changes that.'}
    </p>
  );
}

/** Why the model labels the line at the cursor as it does. */
export function Reasons(props: OfEditor): JSX.Element {
  const { editor } = props;
  const row = editor.selection.value.cursor;
  const answer = useAnswer(props, row);
  const { why, failure } = answer ?? {};
  const greatest = Math.abs(why?.reasons[0]?.weight ?? 1);
  return (
    <aside class="reasons" aria-label="Reasons" aria-live="polite" aria-busy={!answer}>
      <h2>Why line {editor.rows[row].line}?</h2>
      {!answer && <p class="lead">Weighing…</p>}
      {failure && <p class="failure">{failure}</p>}
      {why === null && <p class="lead">There is no model yet. Check a document, and one is trained.</p>}
      {why && <Verdict {...props} row={row} why={why} />}
      <ol>
        {why?.reasons.map(({ feature, weight }, at) => (
          <li key={at} class={weight > 0 ? 'for' : 'against'}>
            <small>{weight > 0 ? 'for' : 'against'}</small>
            <span class="weight" style={{ '--share': `${(100 * Math.abs(weight)) / greatest}%` }}>
              {Math.abs(weight).toFixed(2)}
            </span>
            <bdi>{printable(feature)}</bdi>
          </li>
        ))}
      </ol>
    </aside>
  );
}
