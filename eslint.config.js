import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** From top to bottom. A layer imports only from those after it. */
const layers = [
  'cli',
  'review',
  'index',
  'workflow',
  'cluster',
  'terminal',
  'storage',
  'pipeline',
  'models',
  'evaluation',
  'labels',
  'features',
  'formats',
  'columns',
  'html',
  'compute',
  'core',
];

const importDirection = layers.slice(1).map((layer, index) => {
  const toSource = layer === 'index' ? String.raw`\.\/` : String.raw`(\.\.\/)+`;
  const upwards = String.raw`^${toSource}(${layers.slice(0, index + 1).join('|')})(\/|\.js$)`;
  const message = `${layer} may import only from the layers below it; see docs/architecture.md.`;
  return {
    files: [`src/${layer}/**`, `src/${layer}.ts`],
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex: upwards, message }] }],
      'no-restricted-syntax': ['error', { selector: `ImportExpression[source.value=/${upwards}/]`, message }],
    },
  };
});

export default defineConfig(
  { ignores: ['dist', 'coverage'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**', 'scripts/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['src/**'],
    ignores: ['src/compute/kernels/**', 'src/features/kernel/**'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { 'no-console': 'error', eqeqeq: ['error', 'always', { null: 'ignore' }] },
  },
  importDirection,
);
