// Exports that have no reader are refused by name, since they would pass for a table or a text.
import { LinetagError } from '../../core/errors.js';
import type { Sample, Source } from '../format.js';
import { rootOf } from '../markup/root.js';
import { keepsLabels } from '../read-options.js';
import { labelColumnAmong } from '../tables/wanted-columns.js';

const AS_DOCCANO = `doccano's JSONL, with rows such as {"text": "…", "label": [[0, 20, "Title"]]}`;
const ARGILLA = {
  tool: 'Argilla',
  remedy: `Write its records as ${AS_DOCCANO}, or for classes as CSV with the columns text and label.`,
};
const INCEPTION = {
  tool: 'INCEpTION, WebAnno or another UIMA tool',
  remedy: `With a layer for each label, export "brat custom", which format.brat-custom.enabled=true offers. Otherwise convert it to ${AS_DOCCANO}.`,
};

/** Where Argilla keeps answers: nested, flattened, and before its version 2. */
const ARGILLA_ANSWERS = /(?:^|\.)responses(?:\.|$)|^(?:suggestions|fields)$/;
const OLD_ARGILLA_KEYS = ['annotation', 'annotation_agent', 'prediction_agent'];

function refusal({ tool, remedy }: typeof ARGILLA, file: string): LinetagError {
  return new LinetagError(`this is an export of ${tool}, which linetag does not read`, {
    code: 'UNSUPPORTED_FORMAT',
    file,
    remedy,
  });
}

/** Throws for UIMA's XMI or JSON, and for WebAnno's TSV. */
export function refuseUnreadText(sample: Sample): void {
  const { text, path } = sample;
  const isXmi = text.includes('uima/cas.ecore') && rootOf(sample) === 'XMI';
  const opensAsOne =
    /^#FORMAT=WebAnno TSV|^\s*\{\s*"(?:%(?:HEADER|TYPES|FEATURE_STRUCTURES|VIEWS)"|_context"\s*:\s*\{\s*"_types")/;
  if (isXmi || opensAsOne.test(text)) throw refusal(INCEPTION, path);
}

/** Throws for Argilla's columns where labels are wanted, unless a column of plain labels has been added or named. */
export function refuseUnreadTable(names: readonly string[], { name: file, options }: Source): void {
  if (!keepsLabels(options) || options.purpose === 'tabulating') return;
  const has = (name: string): boolean => names.includes(name);
  const isArgilla =
    (has('fields') && has('responses') && has('suggestions')) ||
    (has('_server_id') && has('status')) ||
    names.some((name) => name.endsWith('.responses.users')) ||
    OLD_ARGILLA_KEYS.every(has);
  const label = isArgilla ? labelColumnAmong(names, options) : undefined;
  if (isArgilla && (label === undefined || ARGILLA_ANSWERS.test(label))) throw refusal(ARGILLA, file);
}
