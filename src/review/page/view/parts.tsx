// The small pieces that the page is made of.
import { type ComponentChildren, type Context, createContext, type JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { NO_LABEL } from '../../../core/examples.js';
import { colourOf } from '../../../html/parts.js';
import type { Overview } from '../../protocol.js';
import type { Editor } from '../state/editor.js';
import { labelKeys } from '../state/keys.js';
import type { Workspace } from '../state/workspace.js';

export interface OfWorkspace {
  readonly workspace: Workspace;
}

export interface OfEditor extends OfWorkspace {
  readonly editor: Editor;
}

/** For the pieces that are used all over the page, which would each have to be handed the workspace. */
export const CurrentWorkspace: Context<Workspace> = createContext<Workspace>(undefined!);

const KEY_NAMES: Readonly<Record<string, string>> = {
  Mod: /Mac|iP/.test(navigator.platform) ? '⌘' : 'Ctrl',
  ArrowUp: '↑',
  ArrowDown: '↓',
  ArrowLeft: '←',
  ArrowRight: '→',
};

/** The class that colours a label. */
export function colourClass({ plainLabel }: Overview, label: number): string {
  if (label === NO_LABEL) return 'unlabelled';
  return colourOf(
    label === plainLabel ? 0 : plainLabel !== NO_LABEL && label > plainLabel ? label : label + 1,
  );
}

/** The classes that always apply, and those of the others that do now. */
export function classes(always: string, others: Readonly<Record<string, boolean>>): string {
  return [always, ...Object.keys(others).filter((name) => others[name])].join(' ');
}

export function focusLines(): void {
  document.getElementById('lines')?.focus();
}

function nameOfKey(chord: string): string {
  return chord
    .split(/\+(?=.)/)
    .map((name) => KEY_NAMES[name] ?? (name.length === 1 ? name.toUpperCase() : name))
    .join(' ');
}

export function Key({ chord }: { readonly chord: string }): JSX.Element {
  return <kbd>{nameOfKey(chord)}</kbd>;
}

interface ActionProps {
  readonly does: () => unknown;
  readonly chord?: string;
  readonly kind?: string;
  readonly disabled?: boolean;
  /** For a button that shows only a sign. */
  readonly name?: string;
  /** Says more when the pointer rests on it. */
  readonly hint?: string;
  readonly isPressed?: boolean;
  readonly children?: ComponentChildren;
}

/** A button that hands the keyboard back to the lines. */
export function Action({
  does,
  chord,
  kind,
  children,
  disabled,
  name,
  hint = name,
  isPressed,
}: ActionProps): JSX.Element {
  const workspace = useContext(CurrentWorkspace);
  const onClick = (): void => {
    focusLines();
    if (workspace.pendingOpenings === 0) void workspace.attempt(does);
  };
  return (
    <button
      type="button"
      class={kind}
      onClick={onClick}
      disabled={disabled}
      aria-label={name}
      aria-pressed={isPressed}
      title={hint && chord ? `${hint} (${nameOfKey(chord)})` : hint}
    >
      {children}
      {chord && !name && <Key chord={chord} />}
    </button>
  );
}

export function LabelName({ label }: { readonly label: number }): JSX.Element {
  const overview = useContext(CurrentWorkspace).overview.value;
  return <bdi class={`label ${colourClass(overview, label)}`}>{overview.labels[label]}</bdi>;
}

/** A button for each label, with its key. */
export function LabelButtons({ choose }: { readonly choose: (label: number) => unknown }): JSX.Element {
  const overview = useContext(CurrentWorkspace).overview.value;
  const buttons = labelKeys(overview).map((key, label) => (
    <Action key={label} kind={`choice ${colourClass(overview, label)}`} does={() => choose(label)}>
      {key && <Key chord={key} />}
      <bdi>{overview.labels[label]}</bdi>
    </Action>
  ));
  return <>{buttons}</>;
}
