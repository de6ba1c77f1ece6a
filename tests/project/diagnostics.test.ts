// Codes are public, so the manual must list exactly those that the source can give.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { listFiles } from '../../src/lib/support/files.ts';

const SOURCE = path.join(PACKAGE_DIR, 'src');
const files = listFiles(SOURCE).filter((file) => file.endsWith('.ts'));

/** Every text that the source gives where a `Code` is expected. */
function codesInSource() {
  const { config } = ts.readConfigFile(path.join(PACKAGE_DIR, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, PACKAGE_DIR);
  const paths = files.map((file) => path.join(SOURCE, file));
  const program = ts.createProgram(paths, options);
  const checker = program.getTypeChecker();
  const choicesOf = (type) => (type?.isUnion() ? type.types : type ? [type] : []);
  const isCode = (type) => type.flags & ts.TypeFlags.StringMapping && type.symbol.name === 'Lowercase';
  const isCodeWithWords = ({ name, parent }) =>
    name?.text === 'code' && parent.properties?.some((property) => /^(message|reason)$/.test(property.name?.text));
  const codes = new Set();
  const visit = (node) => {
    const isValue = ts.isStringLiteral(node) || ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
    const expected = isValue ? choicesOf(checker.getContextualType(node)) : [];
    // In a callback whose result is inferred, the checker expects no type.
    const isBesideWords = isValue && node.parent.initializer === node && isCodeWithWords(node.parent);
    if (expected.some(isCode) || isBesideWords) {
      const choices = ts.isStringLiteral(node) ? [{ value: node.text }] : choicesOf(checker.getTypeAtLocation(node));
      for (const { value } of choices) if (typeof value === 'string') codes.add(value);
    }
    ts.forEachChild(node, visit);
  };
  for (const file of paths) visit(program.getSourceFile(file));
  // That one is zod's.
  return [...codes].filter((code) => code !== 'custom');
}

test('docs/diagnostics.md lists each code once', () => {
  const page = fs.readFileSync(path.join(PACKAGE_DIR, 'docs/diagnostics.md'), 'utf8');
  const listed = Array.from(page.slice(page.indexOf('## Skips')).matchAll(/^\| `([a-z-]+)` \|/gm), ([, code]) => code);
  expect(listed.toSorted()).toEqual(codesInSource().toSorted());
});

test('no error of ours is made without a code', () => {
  const isMadeBare = (file) => /new (Pinpress|Usage)Error\(/.test(fs.readFileSync(path.join(SOURCE, file), 'utf8'));
  expect(files.filter(isMadeBare)).toEqual([]);
});
