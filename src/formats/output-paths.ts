import path, { type PlatformPath } from 'node:path';

/** The absolute `files` as relative paths, without the folders that they all share. */
function distinctParts(files: readonly string[], platform: PlatformPath): string[] {
  let common = platform.dirname(files[0]);
  for (const file of files)
    while (platform.relative(common, file).startsWith(`..${platform.sep}`)) common = platform.dirname(common);
  const parts = files.map((file) => platform.relative(common, file));
  if (!parts.some((part) => platform.isAbsolute(part))) return parts;
  // Two drives share no folder, so each becomes one: `D:\a` is `D\a`, and `\\host\share\a` is `host\share\a`.
  return files.map((file) => file.replace(/^[\\?.]+|:/g, ''));
}

/** For each input its own output in `folder`, keeping the sub-folders in which the inputs differ. */
export function outputsIn(
  folder: string,
  inputs: readonly string[],
  extension: string,
  platform: PlatformPath = path,
): Map<string, string> {
  if (inputs.length === 0) return new Map();
  const files = inputs.map((input) => platform.resolve(input));
  const names = distinctParts(files, platform).map((name) =>
    extension === '.ann' && name.toLowerCase().endsWith(extension) ? name : name + extension,
  );
  return new Map(inputs.map((input, at) => [input, platform.join(folder, names[at])]));
}
