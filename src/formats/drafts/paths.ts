// Where drafts lie in review's output folder. A document goes by the path of its YEDDA file there, as in `2019/moss.pdf.ann`.
import { join } from 'node:path';
import { glob } from 'tinyglobby';

/** Hidden, so that `train` does not look into it. */
export const OWN_FOLDER = '.review';

export function draftPath(folder: string, fileName: string): string {
  return join(folder, OWN_FOLDER, `${fileName}.json`);
}

/** The documents that have a draft. */
export async function draftedFileNames(folder: string): Promise<string[]> {
  const drafts = await glob('**/*.ann.json', { cwd: join(folder, OWN_FOLDER), caseSensitiveMatch: false });
  return drafts.map((draft) => draft.slice(0, -'.json'.length)).sort();
}
