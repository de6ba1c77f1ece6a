import type { Listing } from '../../source/files.ts';
import { type SettingsTree, treeOf } from '../shared/settings-tree.ts';
import { evaluate, operate, partsOf, type Scope, type SyntaxNode, textOf } from './python-values.ts';

export interface PythonVariables {
  values: SettingsTree;
  /** The file of each variable that running the code could give another value. */
  unsure: Map<string, string>;
  /** The text of all the files that were read. */
  text: string;
}

const BLOCK = /^(If|Try|For|While|With|Match)Statement$|^(Body|MatchBody|MatchClause|StatementGroup)$/;
const CHANGING_METHOD = /\.(append|extend|update|insert|add|remove|pop|clear|setdefault)$/;

/** What one statement does to some variables. */
interface Change {
  names: string[];
  value: unknown;
}

const rootName = (target: SyntaxNode | undefined, scope: Scope): string =>
  /^\w*/.exec(textOf(target, scope))?.[0] ?? '';

function assignment(parts: SyntaxNode[], scope: Scope): Change {
  const lastEquals = parts.findLastIndex(({ name }) => name === 'AssignOp');
  const targets = parts.slice(0, Math.max(lastEquals, 0)).filter(({ name }) => !/^(AssignOp|TypeDef)$/.test(name));
  const names = targets.map((target) => rootName(target, scope));
  const values = parts.slice(lastEquals + 1).map((part) => evaluate(part, scope));
  const value = values.length > 1 ? values : values[0];
  const isUnpacking = targets.length > parts.filter(({ name }) => name === 'AssignOp').length;
  if (isUnpacking) return { names, value: undefined };
  if (targets.every(({ name }) => name === 'VariableName')) return { names, value };
  const [owner, subscript] = targets[0] ? partsOf(targets[0]) : [];
  if (owner?.name !== 'VariableName' || subscript?.name !== 'Subscript') return { names, value: undefined };
  const key = String(evaluate(partsOf(subscript)[0], scope));
  return { names, value: { ...treeOf(evaluate(owner, scope)), [key]: value } };
}

function methodCall(call: SyntaxNode, scope: Scope): Change | undefined {
  const [callee, list] = partsOf(call);
  const method = CHANGING_METHOD.exec(textOf(callee, scope))?.[1];
  if (!method || !callee || !list) return undefined;
  const names = [rootName(callee, scope)];
  const before = evaluate(partsOf(callee)[0], scope);
  const argument = evaluate(partsOf(list)[0], scope);
  if (method === 'append') return { names, value: operate(before, '+', [argument]) };
  if (method === 'extend') return { names, value: operate(before, '+', argument) };
  return { names, value: method === 'update' ? { ...treeOf(before), ...treeOf(argument) } : undefined };
}

function changeOf(statement: SyntaxNode, scope: Scope): Change | undefined {
  const parts = partsOf(statement);
  const [first, operator, operand] = parts;
  if (statement.name === 'AssignStatement') return assignment(parts, scope);
  if (statement.name === 'ExpressionStatement' && first?.name === 'CallExpression') return methodCall(first, scope);
  if (statement.name !== 'UpdateStatement') return undefined;
  const value = operate(evaluate(first, scope), textOf(operator, scope).slice(0, -1), evaluate(operand, scope));
  return { names: [rootName(first, scope)], value: first?.name === 'VariableName' ? value : undefined };
}

/** The variables that Python files set one after another, with the files beside them that they import. None is run. */
export async function readPython(files: string[], listing: Listing, defaults: SettingsTree): Promise<PythonVariables> {
  const { parser } = await import('@lezer/python');
  const values = new Map(Object.entries(defaults));
  const unsure = new Map<string, string>();
  const sources = new Map<string, string>();

  const readStatement = (statement: SyntaxNode, file: string, source: string, isConditional: boolean): void => {
    if (BLOCK.test(statement.name)) {
      const isBranch = statement.name !== 'StatementGroup';
      for (const inner of partsOf(statement)) readStatement(inner, file, source, isConditional || isBranch);
      return;
    }
    let isSure = !isConditional;
    const scope: Scope = {
      source,
      variable(name) {
        isSure &&= !unsure.has(name);
        return values.get(name);
      },
      onUnknown() {
        isSure = false;
      },
    };
    const imported = /^from\s+\.?([\w.]+)\s+import\b/.exec(textOf(statement, scope))?.[1];
    if (imported) readFile(`${imported.replaceAll('.', '/')}.py`);
    const { names = [], value } = changeOf(statement, scope) ?? {};
    for (const name of names) {
      // A branch may not have been taken, so it only fills in what nothing else has set.
      const isKept = isConditional && values.get(name) && values.get(name) !== defaults[name];
      if (value !== undefined && !isKept) values.set(name, value);
      if (isSure && value !== undefined) unsure.delete(name);
      else unsure.set(name, file);
    }
  };

  const readFile = (file: string): void => {
    if (sources.has(file) || !listing.paths.includes(file)) return;
    const source = listing.read(file);
    sources.set(file, source);
    for (const statement of partsOf(parser.parse(source).topNode)) {
      readStatement(statement, file, source, false);
      if (!statement.toString().includes('⚠')) continue;
      // The parser's mark of an error. It may have taken in the lines that follow.
      const assigned = source.slice(statement.from, statement.to).match(/^\w+(?=\s*\+?=)/gm) ?? [];
      for (const name of assigned) unsure.set(name, file);
    }
  };

  for (const file of files) readFile(file);
  return { values: Object.fromEntries(values), unsure, text: [...sources.values()].join('\n') };
}
