// Where drafts lie in review's output folder. A document goes by the path of its YEDDA file there, as in `2019/moss.pdf.ann`.
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join, sep } from 'node:path';

/** Hidden, so that `train` does not look into it. */
export const OWN_FOLDER = '.review';

export function draftPath(folder: string, fileName: string): string {
  return join(folder, OWN_FOLDER, `${fileName}.json`);
}

/** The documents that have a draft. */
export async function draftedFileNames(folder: string): Promise<string[]> {
  const own = join(folder, OWN_FOLDER);
  const names = existsSync(own) ? await readdir(own, { recursive: true }) : [];
  const drafts = names.filter((name) => /\.ann\.json$/i.test(name));
  return drafts.map((draft) => draft.slice(0, -'.json'.length).replaceAll(sep, '/')).sort();
}
