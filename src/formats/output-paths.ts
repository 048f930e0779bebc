import path, { type PlatformPath } from 'node:path';

/** The absolute `files` as relative paths, without the folders that they all share. */
function distinctParts(
  files: readonly string[],
  { dirname, isAbsolute, relative, sep }: PlatformPath,
): string[] {
  let common = dirname(files[0]);
  for (const file of files) while (relative(common, file).startsWith(`..${sep}`)) common = dirname(common);
  const parts = files.map((file) => relative(common, file));
  // Two drives share no folder, so each becomes one: `D:\a` is `D\a`, and `\\host\share\a` is `host\share\a`.
  return parts.some(isAbsolute) ? files.map((file) => file.replace(/^[\\?.]+|:/g, '')) : parts;
}

/** For each input its own output in `folder`, keeping the sub-folders in which the inputs differ. */
export function outputsIn(
  folder: string,
  inputs: readonly string[],
  extension: string,
  platform: PlatformPath = path,
): Map<string, string> {
  const files = inputs.map((input) => platform.resolve(input));
  const names = distinctParts(files, platform).map((name) =>
    extension === '.ann' && name.toLowerCase().endsWith(extension) ? name : name + extension,
  );
  return new Map(inputs.map((input, at) => [input, platform.join(folder, names[at])]));
}
