// Writes a formula in MathML on one line, as one would type it: (a+b)/2, 10⁶, x_i, √2.
import { inScript, type Script } from '../layout/characters.js';
import { childrenOf, collapsed, type Element, textInside } from './element.js';

/** Unicode's invisible separator. Like MathML's other invisible operators, it is a space between letters or digits. */
const APART = '\u2063';
const INVISIBLE = /[\u2061-\u2064]+/g;
const INVISIBLE_IN_WORD = /(?<=[\p{L}\p{N}])[\u2061-\u2064]+(?=[\p{L}\p{N}])/gu;
/** What needs no brackets to be read as one: a number, a name, a sign, or something in brackets. */
const ONE_TERM = /^(?:[\d.,]+|\p{L}+|.|\([^()]*\))\p{No}*$/u;

function grouped(text: string): string {
  return ONE_TERM.test(text) ? text : `(${text})`;
}

function scripted(text: string = '', script: Script): string {
  if (/^[-+−–\d]+$/.test(text)) return inScript(text, script);
  // A prime, a degree sign or an accent shows its place by itself.
  return /[\p{L}\p{N}]/u.test(text) ? script + grouped(text) + APART : text;
}

/** Subscripts and superscripts, in turn. */
function scriptPairs(parts: readonly string[]): string {
  return parts.map((part, at) => scripted(part, at % 2 === 0 ? '_' : '^')).join('');
}

function written(element: Element): string {
  const { name, attributes } = element;
  const children = childrenOf(element);
  const parts = children.map(written);
  const [first = '', second = ''] = parts;
  const base = first.endsWith(APART) ? `(${first})` : first;
  switch (name) {
    case 'mphantom':
    case 'mspace':
      return ' ';
    case 'semantics':
    case 'maction':
      return first;
    case 'mfrac': {
      const hasBar = parseFloat(attributes.linethickness ?? '') !== 0;
      return APART + grouped(first) + (hasBar ? '/' : ' ') + grouped(second) + APART;
    }
    case 'msqrt':
      return `√${grouped(parts.join(''))}${APART}`;
    case 'mroot':
      return `${APART}${scripted(second, '^')}√${grouped(first)}${APART}`;
    case 'msup':
    case 'mover':
      return base + scripted(second, '^');
    case 'msub':
    case 'munder':
    case 'msubsup':
    case 'munderover':
      return base + scriptPairs(parts.slice(1));
    case 'mmultiscripts': {
      const found = children.findIndex((child) => child.name === 'mprescripts');
      const end = found < 0 ? parts.length : found;
      return scriptPairs(parts.slice(end + 1)) + base + scriptPairs(parts.slice(1, end));
    }
    case 'mfenced': {
      const { open = '(', close = ')', separators = ',' } = attributes;
      const marks = separators.replace(/\s/g, '');
      const markBefore = (at: number): string => (marks ? `${marks[at - 1] ?? marks.at(-1)} ` : APART);
      return open + parts.map((part, at) => (at === 0 ? part : markBefore(at) + part)).join('') + close;
    }
    case 'mtable':
      return APART + parts.join('; ') + APART;
    case 'mtr':
    case 'mlabeledtr':
      return parts.join(' ');
    case 'mtext':
      return textInside(element);
    case 'math':
    case 'mrow':
    case 'mstyle':
    case 'mpadded':
    case 'mtd':
      if (children.length > 0) return parts.join('');
  }
  // Of any other layout, such as a long division, only the parts are known.
  return children.length > 0 ? parts.join(APART) : collapsed(textInside(element));
}

export function formulaText(math: Element): string {
  return written(math).replace(INVISIBLE_IN_WORD, ' ').replace(INVISIBLE, '');
}
