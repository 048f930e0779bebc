// The built package as a TypeScript user meets it: what compiles, what an editor shows, and what can be named.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import ts from 'typescript';

const INDEX = resolve('dist/types/index.d.ts');
const USER_PROGRAM = resolve('test/fixtures/types.mts');
/** These only work out other types, or describe what is stored. No user would name one. */
const MACHINERY = [
  'AllOf',
  'ClassifierState',
  'Overall',
  'PerLabel',
  'GivenFor',
  'NameWith',
  'Plain',
  'Sized',
  'SnakeCase',
  'State',
  'StudyOptions',
];

/** The examples of the manual, each as a module beside the user's program. */
const examples = new Map(
  ['README.md', 'models/README.md', ...globSync('docs/*.md')].flatMap((page) =>
    Array.from(
      readFileSync(page, 'utf8').matchAll(/^```js\n([^]*?)^```/gm),
      ([, code], at) => [resolve(`test/fixtures/${page.replace('/', '-')}-${at + 1}.mts`), code] as const,
    ),
  ),
);
const options: ts.CompilerOptions = {
  strict: true,
  // The examples are JavaScript, whose parameters have no types.
  noImplicitAny: false,
  skipLibCheck: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  types: ['node'],
};
const host = ts.createCompilerHost(options);
host.readFile = (path) => examples.get(resolve(path)) ?? ts.sys.readFile(path);
const program = ts.createProgram([INDEX, USER_PROGRAM, ...examples.keys()], options, host);
const checker = program.getTypeChecker();

const original = (symbol: ts.Symbol): ts.Symbol =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const exported = checker
  .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(INDEX)!)!)
  .map(original);

/** The parameters of a function, or of a class's constructor, that are objects of options. */
function undescribedOptions(symbol: ts.Symbol): string[] {
  const type = checker.getTypeOfSymbol(symbol);
  const parameters = [...type.getCallSignatures(), ...type.getConstructSignatures()].flatMap(
    (each) => each.parameters,
  );
  return (
    parameters
      .filter(({ name }) => name === 'options' || name === 'given')
      .flatMap((parameter) => checker.getNonNullableType(checker.getTypeOfSymbol(parameter)).getProperties())
      // TypeScript drops the comments of keys that are renamed, as SKOL's spellings are.
      .filter((option) => !option.name.includes('_') && option.getDocumentationComment(checker).length === 0)
      .map(({ name }) => `An editor says nothing of the option ${name} of ${symbol.name}.`)
  );
}

/** The types of ours that a public declaration names. */
function unexportedTypes(node: ts.Node): string[] {
  const named = ts.isTypeReferenceNode(node) && checker.getSymbolAtLocation(node.typeName);
  const symbol = named && !(named.flags & ts.SymbolFlags.TypeParameter) ? original(named) : undefined;
  const file = resolve(symbol?.declarations?.[0].getSourceFile().fileName ?? '');
  const isMissing =
    symbol &&
    file.startsWith(resolve('dist')) &&
    !file.endsWith('option.d.ts') &&
    !MACHINERY.includes(symbol.name) &&
    !exported.includes(symbol);
  return [
    ...(isMissing ? [`The type ${symbol.name} is not exported.`] : []),
    ...node.getChildren().flatMap(unexportedTypes),
  ];
}

const faults = new Set([
  ...ts.getPreEmitDiagnostics(program).map((diagnostic) => ts.formatDiagnostic(diagnostic, host).trim()),
  ...exported.flatMap(undescribedOptions),
  ...exported.flatMap(({ declarations = [] }) => declarations.flatMap(unexportedTypes)),
]);
for (const fault of faults) console.error(fault);
process.exitCode = faults.size > 0 ? 1 : 0;
