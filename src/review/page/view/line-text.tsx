import type { ComponentChildren, JSX } from 'preact';
import { NO_LABEL } from '../../../core/examples.js';
import type { Overview } from '../../protocol.js';
import type { Editor } from '../state/editor.js';
import { offsetOf } from '../state/row-text.js';
import type { Search } from '../state/search.js';
import { compare } from '../state/selection.js';
import { classes, colourClass } from './parts.js';

interface LineTextProps {
  readonly editor: Editor;
  readonly overview: Overview;
  readonly row: number;
  readonly search: Search;
}

/** A row's text, with its parts if it has several, the text that is selected and the search's matches. */
export function LineText({ editor, overview, row, search }: LineTextProps): JSX.Element {
  const [text, parts, pieces] = [editor.texts[row], editor.partsAt(row), search.piecesOf(row)];
  const { start, end } = editor.extent.value;
  const matchesIn = (from: number, to: number): ComponentChildren => {
    let [left, right] = [offsetOf(text, from), offsetOf(text, to)];
    return pieces.map(({ text: whole, match }) => {
      const own = whole.slice(Math.max(0, left), Math.max(0, right));
      [left, right] = [left - whole.length, right - whole.length];
      return match === undefined || own === '' ? (
        own
      ) : (
        <mark aria-current={match === search.current.value}>{own}</mark>
      );
    });
  };
  const ofSelection = [start, end].filter((point) => point.row === row).map(({ column }) => column);
  const ofParts = parts.length > 1 ? parts.flatMap(({ from, to }) => [from, to]) : [];
  const cuts = [...new Set([0, ...ofSelection, ...ofParts, text.length])].sort((a, b) => a - b);
  const stretches = cuts.slice(1).map((to, at) => {
    const from = cuts[at];
    const part = parts.length > 1 ? parts.find((each) => each.from <= from && from < each.to) : undefined;
    const point = { row, column: from };
    const isNamed =
      part?.from === from &&
      part.label !== NO_LABEL &&
      (part !== parts[0] || part.label !== editor.labelAt(row));
    const picked = editor.isTextSelected && compare(start, point) <= 0 && compare(point, end) < 0;
    return (
      <span
        key={from}
        class={classes(part ? `part ${colourClass(overview, part.label)}` : '', { picked })}
        data-label={isNamed ? overview.labels[part.label] : undefined}
      >
        {matchesIn(from, to)}
      </span>
    );
  });
  return <span class="characters">{stretches}</span>;
}
