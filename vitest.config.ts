import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const files = globSync('test/**/*.test.ts');
/** Loading the source again for each file would take a fifth of the time. Only those that alter a module need that. */
const altering = files.filter((file) =>
  /\bvi\.mock\b|\.mock[A-Z]|\bregisterStage\b/.test(readFileSync(file, 'utf8')),
);

const common = {
  testTimeout: 120_000,
  hookTimeout: 120_000,
  // The default young generation is so small that much of the time goes on collecting it, and no core is free to help.
  execArgv: ['--max-semi-space-size=64', '--single-threaded-gc'],
};

/** Vitest starts with the longest source, but the docs' examples take a minute and would then run on alone. */
class DocsFirst extends BaseSequencer {
  override async sort(specifications: TestSpecification[]): Promise<TestSpecification[]> {
    const isDocs = ({ moduleId }: TestSpecification): number => Number(moduleId.endsWith('/docs.test.ts'));
    return (await super.sort(specifications)).sort((a, b) => isDocs(b) - isDocs(a));
  }
}

export default defineConfig({
  test: {
    // Worker threads and the CLI run from dist, so it must match the source under test.
    globalSetup: 'scripts/bundle.ts',
    // Vitest would leave a core idle, and of two that is half.
    maxWorkers: '100%',
    sequence: { sequencer: DocsFirst },
    projects: [
      { test: { ...common, name: 'shared', include: files, exclude: altering, isolate: false } },
      { test: { ...common, name: 'isolated', include: altering } },
    ],
  },
});
