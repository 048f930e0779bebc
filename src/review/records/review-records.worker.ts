import { servePool } from '../../compute/threads/pool.js';
import { OptionError } from '../../core/errors.js';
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
  const capturer = new Capturer(task.terms.rule.captures);
  if (task.kind === 'gather') {
    const { records, unlabelledCount } = recordsOf(text, task, capturer);
    gathered.push(records);
    return { recordCount: records.length, unlabelledCount };
  }
  try {
    if (problem === undefined)
      return JSON.stringify(listOf(recordsOf(text, task, capturer).records, task.terms));
  } catch (error) {
    if (!(error instanceof OptionError)) throw error;
    problem = error.message;
  }
  return JSON.stringify({ ...listOf(recordsOf(text, task).records, task.terms), problem });
});
