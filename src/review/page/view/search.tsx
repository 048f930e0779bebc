import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { thousands } from '../../../core/wording.js';
import { goToMatch, patternOf } from '../state/actions.js';
import type { OfEditor } from './parts.js';

export function Search({ workspace, editor }: OfEditor): JSX.Element {
  const query = workspace.query.value;
  const matches = useMemo(() => {
    const pattern = patternOf(query);
    return pattern && [...editor.rows.keys()].filter((row) => pattern.test(editor.rows[row].text));
  }, [editor, query]);
  const place = (matches?.indexOf(editor.selection.value.cursor) ?? -1) + 1;

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Enter') goToMatch(editor, query, event.shiftKey ? -1 : 1);
  };
  return (
    <div class="search" role="search">
      <input
        id="search"
        aria-label="Search this document"
        placeholder="Search  /"
        autocomplete="off"
        value={query}
        onKeyDown={onKeyDown}
        onInput={({ currentTarget: { value } }) =>
          goToMatch(editor, (workspace.query.value = value), 1, true)
        }
      />
      <output>
        {matches &&
          (place > 0 ? `${thousands(place)} of ` : '') +
            (matches.length > 0 ? thousands(matches.length) : 'none')}
      </output>
    </div>
  );
}
