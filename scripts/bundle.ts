import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname } from 'node:path';
import { build, type Metafile } from 'esbuild';
import { globSync } from 'tinyglobby';
import manifest from '../package.json' with { type: 'json' };
import { NATURAL_FILES } from '../src/pipeline/features/natural.js';

/** Each binary's AssemblyScript folder and flags. Relaxed SIMD has fused multiply-add, and Node has it from version 22. */
const KERNEL_BUILDS = {
  'dist/features.wasm': ['src/features/kernel'],
  'dist/kernels.wasm': ['src/compute/kernels'],
  'dist/kernels-relaxed.wasm': ['src/compute/kernels', '--enable', 'relaxed-simd'],
};

/** Compiles a binary, unless it is newer than all in its folder and what that may import from beside it. */
function compileKernels(binary: string, [folder, ...flags]: readonly string[]): void {
  const builtAt = existsSync(binary) ? statSync(binary).mtimeMs : 0;
  const sources = globSync([`${folder}/*`, `${dirname(folder)}/codes.ts`]);
  if (sources.every((source) => statSync(source).mtimeMs < builtAt)) return;
  const compiler = 'node_modules/assemblyscript/bin/asc.js';
  const settings = ['--config', `${folder}/asconfig.json`, '--outFile', binary, ...flags];
  execFileSync(process.execPath, [compiler, ...settings], { stdio: 'inherit' });
}

/** The licences of the packages that a build took code from, and the notices of that code's own authors. */
function licenceNotices(...builds: readonly Metafile[]): string {
  const used = builds
    .flatMap(({ outputs }) => Object.values(outputs))
    .flatMap(({ inputs }) => Object.keys(inputs));
  const sources = [...new Set(used)].filter((source) => source.includes('node_modules/'));
  const packages = new Set(sources.map((source) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(source)![0]));
  const licences = [...packages].map((folder) => {
    const [licence] = globSync('LICENSE*', { cwd: folder, absolute: true, caseSensitiveMatch: false });
    return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(licence, 'utf8')}`;
  });
  const comments = sources.flatMap((source) => readFileSync(source, 'utf8').match(/\/\*[^]*?\*\//g) ?? []);
  return [...new Set([...licences, ...comments.filter((comment) => /copyright/i.test(comment))])].join(
    '\n\n',
  );
}

/** Copies the files that are used of `natural`, each with what it requires, so that the package need not be installed. */
async function bundleNatural(): Promise<void> {
  const { metafile } = await build({
    entryPoints: NATURAL_FILES.map((file) => ({ in: `natural/lib/natural/${file}.js`, out: file })),
    outdir: 'dist/natural',
    outExtension: { '.js': '.cjs' },
    banner: { js: '// From the natural package. See ../LICENSE.txt.' },
    bundle: true,
    platform: 'node',
    preserveSymlinks: true,
    metafile: true,
  });
  writeFileSync('dist/natural/LICENSE.txt', licenceNotices(metafile));
}

/** The page of `linetag review`, which runs in a browser. */
async function bundleReviewPage(): Promise<Metafile> {
  const { metafile } = await build({
    entryPoints: ['main.tsx', 'style/main.css', 'index.html', 'icon.svg'].map(
      (file) => `src/review/page/${file}`,
    ),
    entryNames: '[name]',
    outdir: 'dist/review',
    loader: { '.html': 'copy', '.svg': 'copy' },
    bundle: true,
    minify: true,
    preserveSymlinks: true,
    metafile: true,
    format: 'esm',
    target: ['chrome111', 'firefox115', 'safari16.4'],
  });
  return metafile;
}

/** Its wrapper stays a CommonJS file of its own, since the ES module fails inside a host's CommonJS bundle. */
function copyPdfium(): void {
  mkdirSync('dist/pdfium', { recursive: true });
  for (const file of ['dist/index.cjs', 'dist/pdfium.wasm', 'LICENSE', 'LICENSE.pdfium'])
    copyFileSync(`node_modules/@embedpdf/pdfium/${file}`, `dist/pdfium/${basename(file)}`);
}

/** The same wherever the same source is built, whatever its line endings. Workers take jobs only from their own build. */
function sourceHash(): string {
  const hash = createHash('sha256').update(JSON.stringify([manifest.dependencies, manifest.devDependencies]));
  for (const path of globSync('src/**/*.{ts,json}').sort())
    hash.update(`${path}\0${readFileSync(path, 'utf8').replaceAll('\r\n', '\n')}\0`);
  return hash.digest('hex').slice(0, 12);
}

/** Writes the library, the CLI and every `*.worker.ts` to dist. A few chunks load faster than many files. */
export default async function bundle(): Promise<void> {
  mkdirSync('dist', { recursive: true });
  for (const [binary, flags] of Object.entries(KERNEL_BUILDS)) compileKernels(binary, flags);
  for (const stale of globSync('dist/*.js')) rmSync(stale);
  const workers = globSync('src/**/*.worker.ts').map((path) => ({ in: path, out: basename(path, '.ts') }));
  const { metafile } = await build({
    entryPoints: [{ in: 'src/index.ts', out: 'index' }, { in: 'src/cli/main.ts', out: 'cli' }, ...workers],
    outdir: 'dist',
    bundle: true,
    splitting: true,
    // The others are copied in. Of Plot and d3, which take 7 MB, the reports use a twentieth.
    external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    preserveSymlinks: true,
    metafile: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    // Otherwise a pattern with \p{…} becomes a call of RegExp, which builds it anew at each use.
    supported: { 'regexp-unicode-property-escapes': true },
    // Inlines constants, which bundling would otherwise turn into variables that hot loops must load.
    minifySyntax: true,
  });
  writeFileSync('dist/LICENSES.txt', licenceNotices(metafile, await bundleReviewPage()));
  writeFileSync('dist/build.json', JSON.stringify({ sourceHash: sourceHash() }));
  await bundleNatural();
  copyPdfium();
  copyFileSync('scripts/require-entry.cjs', 'dist/index.cjs');
  chmodSync('dist/cli.js', 0o755);
}
