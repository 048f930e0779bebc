// Copies each option's description and default into the type declarations, so that editors show them. tsc cannot,
// since they are values. The source is therefore run once, with a hook that collects the constants of each module.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { globSync } from 'tinyglobby';
import ts from 'typescript';
import type { Option } from '../src/core/option.js';

type Values = Readonly<Record<string, unknown>>;
type Comment = readonly [position: number, text: string];

const declarations = new Map(
  globSync('dist/types/**/*.d.ts').map((path) => [
    resolve('src', relative('dist/types', path).replace(/\.d\.ts$/, '.ts')),
    ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true),
  ]),
);

function constantsIn(file: ts.SourceFile | undefined): ts.VariableDeclaration[] {
  return (
    file?.statements
      .filter(ts.isVariableStatement)
      .flatMap(({ declarationList }) => [...declarationList.declarations]) ?? []
  );
}

/** By the path of each module, the constants that its declaration names. */
async function constantsByModule(): Promise<Map<string, Values>> {
  const [outfile, constants] = [resolve('dist/constants.mjs'), new Map<string, Values>()];
  const withHook = ({ path }: { path: string }): { contents: string; loader: 'ts' } => {
    const names = constantsIn(declarations.get(path)).map(({ name }) => name.getText());
    return {
      contents: `${readFileSync(path, 'utf8')}\nlinetagConstants.set(${JSON.stringify(path)}, { ${names.join()} });`,
      loader: 'ts',
    };
  };
  await build({
    entryPoints: ['src/index.ts'],
    outfile,
    bundle: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    plugins: [{ name: 'constants', setup: (plugin) => plugin.onLoad({ filter: /\.ts$/ }, withHook) }],
  });
  Object.assign(globalThis, { linetagConstants: constants });
  await import(pathToFileURL(outfile).href).finally(() => rmSync(outfile));
  return constants;
}

function isOption(value: unknown): value is Option<unknown> {
  return typeof (value as Partial<Option<unknown>> | undefined)?.accepts === 'function';
}

function commentOn({ describe, default: usual, chosen }: Option<unknown>, owner?: string): string {
  const sentences = [
    describe,
    owner && `For ${owner}.`,
    usual === undefined ? chosen && `Default: ${chosen}.` : `Default: \`${JSON.stringify(usual)}\`.`,
  ];
  return `/** ${sentences.filter(Boolean).join(' ').replaceAll('*/', '*\\/')} */\n`;
}

/** Walks a type and its value together. `owner` is the model or the feature set whose `options` these are. */
function commentsIn(node: ts.Node, value: unknown, owner?: string): Comment[] {
  if (!ts.isPropertySignature(node))
    return node.getChildren().flatMap((child) => commentsIn(child, value, owner));
  const name = node.name.getText();
  const own = (value as Values | undefined)?.[name];
  if (isOption(own)) return [[node.getStart(), commentOn(own, owner)]];
  const { options } = (own ?? {}) as Values;
  return node.type ? commentsIn(node.type, options ?? own, options ? name : owner) : [];
}

for (const [path, values] of await constantsByModule()) {
  const file = declarations.get(path);
  const comments = constantsIn(file).flatMap(({ name, type }) =>
    type ? commentsIn(type, values[name.getText()]) : [],
  );
  if (file === undefined || comments.length === 0) continue;
  const text = comments.reduceRight(
    (whole, [at, comment]) => whole.slice(0, at) + comment + whole.slice(at),
    file.text,
  );
  writeFileSync(file.fileName, text);
}

// tsc declares every module, though the public types reach only some.
const { ES2023 } = ts.ScriptTarget;
const program = ts.createProgram(['dist/types/index.d.ts'], {
  module: ts.ModuleKind.NodeNext,
  target: ES2023,
  types: [],
});
for (const { fileName } of declarations.values()) if (!program.getSourceFile(fileName)) rmSync(fileName);
