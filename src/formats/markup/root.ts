import type { Sample } from '../format.js';
import { hasMarkup } from '../yedda/marks.js';

/** What may stand before the first element: instructions, comments, and a document type with its own declarations. */
const PROLOGUE = /\s*(?:<\?[^]*?\?>|<!--[^]*?-->|<!DOCTYPE[^>[]*(?:\[[^]*?\]\s*)?>)/iy;
const OPENING_TAG = /\s*<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)(?:\s+[\w:.-]+\s*=|\s*\/?>)/y;

/** The name of the element with which a text begins. Markup that has been annotated as text is left to YEDDA. */
export function rootOf({ text, extension, utf8 }: Sample): string | undefined {
  OPENING_TAG.lastIndex = PROLOGUE.lastIndex = 0;
  while (PROLOGUE.test(text)) OPENING_TAG.lastIndex = PROLOGUE.lastIndex;
  const root = OPENING_TAG.exec(text)?.[1];
  const isAnnotated =
    root !== undefined && (extension === '.ann' || (extension === '.txt' && hasMarkup(utf8)));
  return isAnnotated ? undefined : root;
}
