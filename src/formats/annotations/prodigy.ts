// https://prodi.gy/docs/api-interfaces
import { note } from '../../core/context.js';
import { describeProblem, LinetagError } from '../../core/errors.js';
import { isRecord } from '../../core/resolve-options.js';
import { quote, quoteSome } from '../../core/wording.js';
import type { ExportedTask, Fields, Format, Row, Tool } from '../format.js';
import { keepsLabels, seeksLabels } from '../read-options.js';
import { hasPlainLabels, noteLeftOut, textPicker } from './exports.js';

const ANSWERS: readonly unknown[] = ['accept', 'reject', 'ignore'];

function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

function checkAnswer({ fields: { answer }, place }: Row): void {
  if (answer == null || ANSWERS.includes(answer)) return;
  throw new LinetagError(`the answer is ${quote(answer)}`, {
    ...place,
    remedy: `Make it one of ${quoteSome(ANSWERS)}.`,
  });
}

/** Spans beside a class only highlight the text for the annotator. */
function judgementOf({ fields, place }: Row): Pick<ExportedTask, 'spans' | 'classes'> {
  if (Array.isArray(fields.accept)) return { spans: [], classes: fields.accept };
  if (fields.label != null) return { spans: [], classes: [fields.label] };
  const spans = listOf(fields.spans).flatMap((span) => {
    const { start, end, label, text, answer } = isRecord(span) ? span : ({} as Fields);
    // Merging yes-or-no answers about one text gives each span its own.
    if (answer === 'reject' || answer === 'ignore') return [];
    const quoted = typeof text === 'string' ? text : undefined;
    return { ranges: [[start, end] as [number, number]], label, quoted, place };
  });
  return { spans, classes: [] };
}

/** Whether every row puts the same yes-or-no question. */
function askOneQuestion(rows: readonly Row[]): boolean {
  const label = rows[0]?.fields.label;
  return (
    label != null &&
    rows.every(({ fields }) => fields.label === label && 'answer' in fields && !('accept' in fields))
  );
}

const tool: Tool = {
  title: 'Prodigy',
  unit: 'code point',

  recognises(rows, options) {
    const { textColumn = 'text', labelColumn = 'label' } = options;
    if (!rows.some((row) => typeof row[textColumn] === 'string')) return false;
    const isOwnKey = ['label', 'accept', 'spans'].includes(labelColumn);
    if (!isOwnKey && rows.some((row) => labelColumn in row)) return false;
    const answers = rows.map(({ answer }) => answer).filter((answer) => answer != null);
    // A table of questions and answers may have the odd "accept"; an export may have the odd slip.
    if (2 * answers.filter((answer) => ANSWERS.includes(answer)).length < answers.length) return false;
    if (hasPlainLabels(rows, options)) return answers.length > 0;
    return rows.some((row) => Array.isArray(row.accept) || Array.isArray(row.spans) || '_task_hash' in row);
  },

  tasksOf(rows, source) {
    const { options } = source;
    const [annotated, { textColumn = 'text' }] = [keepsLabels(options), options];
    if (annotated) rows.forEach(checkAnswer);
    const isBinary = annotated && askOneQuestion(rows);
    if (isBinary) {
      const problem = `every row asks about ${quote(rows[0].fields.label)}, so the answer is the class`;
      note(source.context, describeProblem(problem, { file: source.name }));
    }
    const unwanted: unknown[] = !annotated ? [] : isBinary ? ['ignore'] : ['reject', 'ignore'];
    const teaches = ({ fields }: Row): boolean => !unwanted.includes(fields.answer);
    const kept = seeksLabels(options) ? rows.filter(teaches) : rows;
    noteLeftOut(rows.length - kept.length, 'row', `whose answer is ${unwanted.join(' or ')}`, source);
    const cellsOf = textPicker(textColumn, options);
    const verdictOn = (row: Row): Pick<ExportedTask, 'spans' | 'classes'> => {
      if (!teaches(row)) return { spans: [], classes: [] };
      return isBinary ? { spans: [], classes: [row.fields.answer] } : judgementOf(row);
    };
    return kept.map((row) => ({
      place: row.place,
      text: row.fields[textColumn],
      cells: cellsOf(row.fields),
      ...verdictOn(row),
    }));
  },
};

export const prodigy: Format = { title: tool.title, tool };
