import type { JSX } from 'preact';
import { thousands } from '../../../core/wording.js';
import { Action, type OfWorkspace } from './parts.js';

const LONGEST_QUERY = 300;

export function SearchBox({ workspace }: OfWorkspace): JSX.Element {
  const search = workspace.search.value!;
  const [count, place] = [search.matches.value?.length, search.current.value + 1];
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Enter') search.go(event.shiftKey ? -1 : 1);
  };
  return (
    <div class="search" role="search">
      <input
        id="search"
        aria-label="Search this document"
        placeholder="Search  /"
        autocomplete="off"
        maxLength={LONGEST_QUERY}
        value={workspace.query.value}
        onKeyDown={onKeyDown}
        onInput={({ currentTarget }) => {
          workspace.query.value = currentTarget.value;
          search.go();
        }}
      />
      <output>
        {count === 0 ? 'none' : count && (place > 0 ? `${thousands(place)} of ` : '') + thousands(count)}
      </output>
      <Action
        kind="quiet repeatable"
        name="Previous match"
        chord="Shift+F3"
        disabled={!count}
        does={() => search.go(-1)}
      >
        ↑
      </Action>
      <Action
        kind="quiet repeatable"
        name="Next match"
        chord="F3"
        disabled={!count}
        does={() => search.go(1)}
      >
        ↓
      </Action>
    </div>
  );
}
