// Joins the pieces of a line so that its digits stay in their groups: a raised 6 after 10 must not make 106.
import { type Face, faceOf } from '../../core/document.js';
import { inScript, type Script } from '../layout/characters.js';

export interface Piece {
  readonly text: string;
  /** The scripts that it stands in, from the outermost. Empty on the baseline. */
  readonly level: string;
}

/** Stands between pieces that are separate things, though no space is typed. It is a space where digits would meet. */
export const SEAM: Piece = { text: '', level: '' };

const NUMBER_END = /\p{Nd}[.,]?$/u;
const NUMBER_START = /^[.,]?\p{Nd}/u;
const SIGNED_NUMBER_START = /^[-+−–]?\d/;

/** The script that a list of styles names, as "italics superscript" or "sub" does. */
export function scriptNamedIn(styles: string = ''): Script | '' {
  return /\bsup(er(script)?)?\b/.test(styles) ? '^' : /\bsub(script)?\b/.test(styles) ? '_' : '';
}

/** The face that a list of styles or of tags names, as "bold italics" or "em" does. */
export function faceNamedIn(styles: string = ''): Face | undefined {
  return styles === ''
    ? undefined
    : faceOf(/\b(bold|strong|b)\b/.test(styles), /\b(italics?|em|i)\b/.test(styles));
}

/** The pieces, with neighbours on one level made one. */
function stretchesOf(pieces: readonly Piece[]): Piece[] {
  const stretches: { text: string; level: string }[] = [];
  let [before, isAtSeam] = ['', false];
  for (const piece of pieces) {
    const { text, level } = piece;
    isAtSeam ||= piece === SEAM;
    if (text === '') continue;
    const last = stretches.at(-1);
    if (last?.level !== level) stretches.push({ text, level });
    else last.text += isAtSeam && /^\p{Nd}/u.test(text) && NUMBER_END.test(before) ? ` ${text}` : text;
    [before, isAtSeam] = [text, false];
  }
  return stretches;
}

/** A script is written in plain characters, as in "H2O", unless it would then be read as part of a number beside it. */
export function joinPieces(pieces: readonly Piece[]): string {
  return stretchesOf(pieces)
    .map(({ text, level }, at, all) => {
      const script = level.at(-1) as Script | undefined;
      if (script === undefined) return text;
      const [before = SEAM, after = SEAM] = [all[at - 1], all[at + 1]];
      const follows = SIGNED_NUMBER_START.test(text) && NUMBER_END.test(before.text.trimEnd());
      if (!follows && !(NUMBER_END.test(text) && NUMBER_START.test(after.text))) return text;
      // Unicode has no second storey.
      return (follows && before.level.endsWith(script) ? script : '') + inScript(text, script);
    })
    .join('');
}
