import { resolve } from 'node:path';
import { type Context, note } from '../../core/context.js';
import { OptionError } from '../../core/errors.js';
import { PAGE_SIGNATURE, sealed } from '../../html/seal.js';
import { writeAtomically } from '../../storage/atomic-file.js';
import type { CheckedOptions } from '../options/fit-options.js';
import { OutputGuard } from '../output/output-guard.js';
import type { Findings } from '../results.js';

function reportGuard(): OutputGuard {
  return new OutputGuard({
    isEarlierOutput: (head) => PAGE_SIGNATURE.test(head),
    refusal: ['the file exists and is not an earlier report', 'Choose another name, or delete it.'],
  });
}

/** Refuses, before any work, a report that could not be written or would replace something else. */
export async function checkReport({ report, save, modelPath, checkpoint }: CheckedOptions): Promise<void> {
  if (typeof report !== 'string') return;
  if (
    report === '-' ||
    [save, modelPath, checkpoint].some(
      (place) => typeof place === 'string' && resolve(place) === resolve(report),
    )
  ) {
    const problem = `the report would ${report === '-' ? 'mix with the scores' : 'overwrite the model'}`;
    throw new OptionError(problem, { remedy: 'Give it a file of its own, such as report.html.' });
  }
  await reportGuard().check([report]);
}

/** Writes the report, if the options ask for one. */
export async function writeReport(
  { report }: CheckedOptions,
  findings: Findings,
  context: Context,
): Promise<void> {
  if (typeof report !== 'string') return;
  const { renderReport } = await import('./report.js');
  const guard = reportGuard();
  await writeAtomically(report, guard.guarded(report, sealed([renderReport(findings)])));
  guard.noteBackups(context);
  note(context, `Wrote the report to ${report}.`);
}
