import { existsSync, readdirSync, rmSync } from 'node:fs';
import { type Bench, linetag, measure, type Measured, median, print } from './measure.js';

const FOLDERS = ['species', 'pdf'];
const EACH_IN_TURN = 'for file; do pdftotext -q "$file" /dev/null; done';

function pdfsIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  return names.filter((name) => name.endsWith('.pdf')).map((name) => `${folder}/${name}`);
}

/** The machine's speed drifts, so the two take turns, and the pair with the median ratio is given. */
function race(files: readonly string[], output: string): Record<'theirs' | 'ours', Measured> {
  return median(7, () => {
    rmSync(output, { force: true });
    const theirs = measure(['bash', '-c', EACH_IN_TURN, 'bash', ...files]);
    const ours = linetag('extract', ...files, '--model', 'species', '--threads', '2', '--output', output);
    return { theirs, ours, seconds: ours.seconds / theirs.seconds };
  });
}

/** Extracting the records of each folder of PDFs, against Poppler's extraction of their text alone. */
export function pdf({ corpora, scratch }: Bench): void {
  const rows = FOLDERS.flatMap((folder) => {
    const files = pdfsIn(`${corpora}/${folder}`);
    if (files.length === 0) return [];
    const { theirs, ours } = race(files, `${scratch}/records.jsonl`);
    return Object.entries({ pdftotext: theirs, 'linetag extract': ours }).map(([run, own]) => ({
      PDFs: `${files.length} in ${folder}`,
      run,
      seconds: own.seconds,
      'speed by the clock': theirs.seconds / own.seconds,
      'CPU seconds': own.cpuSeconds,
      'speed by CPU time': theirs.cpuSeconds / own.cpuSeconds,
      MB: own.megabytes,
    }));
  });
  if (rows.length > 0) print(rows);
  else console.log(`Put some PDFs in ${corpora}/pdf to measure this.\n`);
}
