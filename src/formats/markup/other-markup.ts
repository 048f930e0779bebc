// Markup that has no reader is labelled as text, tags and all, which is seldom what was meant.
import type { Sample } from '../format.js';
import { rootOf } from './root.js';

export interface OtherMarkup {
  readonly kind: string;
  readonly remedy: string;
}

export const byPandoc = (from: string): string =>
  `Take its text out first: "pandoc -f ${from} -t plain --wrap=none".`;
const HTML = { kind: 'HTML', remedy: byPandoc('html') };
const RTF = { kind: 'RTF', remedy: byPandoc('rtf') };
const HTML_ROOT = /^(html|head|body|div|p|h[1-6]|meta|title|table|ul|section|span)$/i;
const METS = {
  kind: 'METS, a list of other files',
  remedy: 'Give the ALTO files that it lists, with --join-pages.',
};

export function otherMarkupOf(sample: Sample): OtherMarkup | undefined {
  const { text, extension } = sample;
  if (text.startsWith('{\\rtf')) return RTF;
  const root = rootOf(sample);
  if (root === undefined) return undefined;
  if (root === 'mets') return METS;
  const isClosed = text.includes(`${root}>`, text.indexOf('>')) || !sample.isComplete || /\/>\s*$/.test(text);
  if (/^\s*<!DOCTYPE html/i.test(text) || /^\.x?html?$/.test(extension) || (HTML_ROOT.test(root) && isClosed))
    return HTML;
  // A text may well begin with a word in angle brackets.
  if (!isClosed && extension !== '.xml' && !/^\s*<[?!]/.test(text)) return undefined;
  return {
    kind: `XML of a kind that linetag does not read (<${root}>)`,
    remedy: 'Give the document as a PDF, JATS, hOCR, ALTO or plain text instead.',
  };
}
