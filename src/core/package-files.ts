import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { LinetagError } from './errors.js';

let manifest: string | undefined;

/** The installed package.json. If a host has bundled this code, it is looked for from the bundle. */
function manifestPath(): string {
  try {
    // A CommonJS bundle has no `import.meta`.
    return (manifest ??= createRequire(import.meta.url ?? __filename).resolve('linetag/package.json'));
  } catch (cause) {
    const problem = 'linetag cannot find its own files: its threads, WebAssembly and models';
    const remedy =
      'If it is bundled, keep it installed in a node_modules folder beside or above the bundle, or mark it as external (for esbuild, --external:linetag).';
    throw new LinetagError(problem, { code: 'INSTALLATION_ERROR', remedy, cause });
  }
}

/** Loads as this package does: from the source tree, from `dist` and from a host's bundle alike. */
export const requireFromPackage = Object.assign(
  (specifier: string): unknown => createRequire(manifestPath())(specifier),
  { resolve: (specifier: string): string => createRequire(manifestPath()).resolve(specifier) },
);

/** The path of a file that ships with the package. */
export function packageFile(...parts: readonly string[]): string {
  return join(dirname(manifestPath()), ...parts);
}

export function packageVersion(): string {
  return (requireFromPackage(manifestPath()) as { version: string }).version;
}

/** The version with a hash of the source, so that it differs between any two builds that may answer differently. */
export function buildVersion(): string {
  const { sourceHash } = requireFromPackage(packageFile('dist', 'build.json')) as { sourceHash: string };
  return `${packageVersion()}+${sourceHash}`;
}
