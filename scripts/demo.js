// `npm start`: trains on the sample corpus, and shows the records that the new model finds in an unseen article.
import { spawnSync } from 'node:child_process';

function linetag(command) {
  console.log(`\n$ linetag ${command}\n`);
  const { status } = spawnSync(process.execPath, ['dist/cli.js', ...command.split(' ')], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
}

linetag('train data/annotated --start-label Nomenclature --furniture-labels Misc --save sample.linetag');
linetag('extract data/article.pdf --model sample.linetag --output-format markdown');
