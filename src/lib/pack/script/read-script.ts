// Reads JavaScript and TypeScript for their literals. Nothing is run.

import { createRequire } from 'node:module';
import type { Program, Statement } from '@babel/types';
import { malformedError, messageOf } from '../../support/errors.ts';
import { type Call, Evaluator } from './evaluate.ts';
import { spreadProperties } from './literals.ts';
import { Scope, setProperty, writtenKey } from './scope.ts';
import { type Data, isData, UNKNOWN, valueAt } from './values.ts';

export interface Script {
  /** By name. CommonJS's `module.exports` is `default`, and its keys are exports too. */
  exports: Data;
  /** Those at its top level. */
  variables: Data;
  calls: Call[];
}

/** Gives the exports of an imported file, if it can be read. */
export type Importer = (specifier: string) => Data | undefined;

function parse(source: string): Program {
  // Loaded on first use: most builds read no script.
  const parser: typeof import('@babel/parser') = createRequire(import.meta.url)('@babel/parser');
  const options = { sourceType: 'module', strictMode: false, attachComment: false } as const;
  return parser.parse(source, { ...options, plugins: ['typescript', 'deprecatedImportAssert'] }).program;
}

function evaluateProgram(program: Program, importer: Importer): Script {
  const exportsOf = (specifier: string): unknown => importer(specifier) ?? UNKNOWN;
  const evaluator = new Evaluator((specifier) => valueAt(exportsOf(specifier), 'default') ?? exportsOf(specifier));
  const scope = new Scope();
  const emptyExports: Data = {};
  const module: Data = { exports: emptyExports };
  scope.variables.set('module', module).set('exports', emptyExports);
  const exports: Data = {};
  const exportedVariables = new Map<string, string>();

  function readStatement(statement: Statement): void {
    if (statement.type === 'ImportDeclaration') {
      const imported = exportsOf(statement.source.value);
      for (const specifier of statement.specifiers) {
        const name = specifier.type === 'ImportSpecifier' ? writtenKey(specifier.imported, false) : 'default';
        const isWhole = specifier.type === 'ImportNamespaceSpecifier';
        scope.declare(specifier.local, isWhole ? imported : (valueAt(imported, name ?? '') ?? UNKNOWN));
      }
    } else if (statement.type === 'ExportDefaultDeclaration')
      exports.default = evaluator.evaluate(statement.declaration, scope);
    else if (statement.type === 'ExportAllDeclaration') spreadProperties(exports, exportsOf(statement.source.value));
    else if (statement.type === 'ExportNamedDeclaration') {
      const known = scope.variables.size;
      evaluator.evaluate(statement.declaration, scope);
      for (const name of [...scope.variables.keys()].slice(known)) exportedVariables.set(name, name);
      for (const specifier of statement.specifiers) {
        if (specifier.type !== 'ExportSpecifier') continue;
        const [name, local] = [writtenKey(specifier.exported, false) ?? '', specifier.local.name];
        if (statement.source) setProperty(exports, name, valueAt(exportsOf(statement.source.value), local));
        else exportedVariables.set(name, local);
      }
    } else evaluator.evaluate(statement, scope);
  }

  program.body.forEach(readStatement);
  for (const [name, local] of exportedVariables) setProperty(exports, name, scope.get(local));
  if (module.exports !== emptyExports || Object.keys(emptyExports).length > 0) {
    if (isData(module.exports)) spreadProperties(exports, module.exports);
    exports.default = module.exports;
  }
  const variables = [...scope.variables].filter(([name]) => name !== 'module' && name !== 'exports');
  return { exports, variables: Object.fromEntries(variables), calls: evaluator.calls };
}

/** Throws `MalformedError` if the source is not a script. */
export function readScript(source: string, importer: Importer = () => undefined): Script {
  try {
    return evaluateProgram(parse(source), importer);
  } catch (error) {
    // A `RangeError` is nesting too deep for the stack.
    if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
    const line = (error as { loc?: { line: number } }).loc?.line;
    throw malformedError('unreadable-settings', messageOf(error), undefined, { line });
  }
}

/** Reads one expression, such as JSON with comments. */
export const readExpression = (source: string): unknown =>
  readScript(`export default (${source.replace(/;\s*$/, '')}\n)`).exports.default;
