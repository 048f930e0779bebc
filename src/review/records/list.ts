import { SURE } from '../../core/doubt.js';
import { shortened } from '../../core/wording.js';
import { statusOf, titleOf } from '../../formats/records/headings.js';
import type { ExtractedRecord } from '../../formats/records/record.js';
import { singleSpaced } from '../../formats/records/set-lines.js';
import type { RecordList } from '../protocol.js';
import type { Terms } from './records-task.js';

const LONGEST_EXCERPT = 120;

function excerptOf(text: string): string {
  return shortened(singleSpaced(text), LONGEST_EXCERPT);
}

/** What the page shows of records. */
export function listOf(records: readonly ExtractedRecord[], { names, rule }: Terms): RecordList {
  return {
    records: records.map((record) => ({
      title: titleOf(record, rule.startLabel),
      status: statusOf(record),
      isDoubtful: record.confidence < SURE.record,
      captures: Object.entries(record.captures).map(([name, text]) => [name, excerptOf(text)]),
      startLine: record.startLine,
      endLine: record.endLine,
      passages: record.passages.map(({ label, text, startLine, endLine }) => ({
        label: names.indexOf(label),
        excerpt: excerptOf(text),
        startLine,
        endLine,
      })),
    })),
  };
}
