import { copyFileSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { type Bench, linetag, measure, type Measured, median, print } from './measure.js';

const FILE_COUNT = 100;
const EACH_IN_TURN = 'for file in "$0"/*.pdf; do pdftotext -q "$file" /dev/null; done';

/** Reading and labelling a folder of PDFs, against Poppler's extraction alone. Too few are taken several times over. */
export function pdf({ corpora, scratch }: Bench): void {
  const [source, folder] = [`${corpora}/pdf`, `${scratch}/pdf`];
  if (!existsSync(source)) return console.log(`Put some PDFs in ${source} to measure this.\n`);
  const names = readdirSync(source).filter((name) => name.endsWith('.pdf'));
  mkdirSync(folder);
  for (let count = 0; count < FILE_COUNT; count++)
    copyFileSync(`${source}/${names[count % names.length]}`, `${folder}/${1000 + count}.pdf`);
  // The machine's speed drifts, so the two take turns, and the pair with the median ratio is shown.
  const { theirs, ours } = median(7, () => {
    const theirs = measure(['bash', '-c', EACH_IN_TURN, folder]);
    const ours = linetag('predict', folder, '--model', 'taxonomy', '--threads', '2', '--output', '/dev/null');
    return { theirs, ours, seconds: ours.seconds / theirs.seconds };
  });
  const row = (
    run: string,
    { seconds, cpuSeconds, megabytes }: Measured,
  ): Record<string, string | number> => ({
    run,
    seconds,
    'times as long': seconds / theirs.seconds,
    'CPU seconds': cpuSeconds,
    'times the CPU': cpuSeconds / theirs.cpuSeconds,
    MB: megabytes,
  });
  print([row('pdftotext', theirs), row('linetag predict', ours)]);
}
