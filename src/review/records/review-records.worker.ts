import { servePool } from '../../compute/threads/pool.js';
import { messageOf } from '../../core/errors.js';
import { Capturer } from '../../formats/records/captures.js';
import type { ExtractedRecord } from '../../formats/records/record.js';
import type { Text } from '../documents/text.js';
import { giveWayToPage } from '../thread.js';
import { guessedLabellings } from './guessed-labellings.js';
import { listOf } from './list.js';
import { recordsOf } from './records-of.js';
import type { RecordsTask } from './records-task.js';

let text: Text;
/** Why this text gets no captures. Trying again would hold up every edit. */
let problem: string | undefined;
const gathered: ExtractedRecord[][] = [];

giveWayToPage();
servePool(() => async (task: RecordsTask) => {
  if (task.kind === 'write') {
    const { recordWriterFor } = await import('../../formats/write.js');
    const { write, extensions } = recordWriterFor('', task.format);
    const chunks: Uint8Array[] = [];
    for await (const chunk of write(gathered.flat(), task.columns)) chunks.push(Buffer.from(chunk));
    return { name: `records${extensions[0]}`, bytes: Buffer.concat(chunks) };
  }
  if (task.text) [text, problem] = [task.text, undefined];
  if (task.kind === 'guess') return guessedLabellings(text, task.scores, task.terms);
  const { rule } = task.terms;
  const { records, unlabelledCount } = recordsOf(text, task);
  const withCaptures = (): ExtractedRecord[] => {
    const fields = records.map((record) => record.fields);
    const captures = new Capturer(rule.captures).capturesOf(fields, task.name);
    return records.map((record, at) => ({ ...record, captures: captures[at] }));
  };
  if (task.kind === 'gather') {
    gathered.push(withCaptures());
    return { recordCount: records.length, unlabelledCount };
  }
  try {
    if (problem === undefined) return JSON.stringify(listOf(withCaptures(), task.terms));
  } catch (error) {
    problem = messageOf(error);
  }
  return JSON.stringify({ ...listOf(records, task.terms), problem });
});
