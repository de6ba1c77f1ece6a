import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { listFiles } from '../../src/lib/support/files.ts';

const SRC = path.resolve(import.meta.dirname, '../../src');
const HTTP_MODULE = /^((node:)?(https?|http2)|undici|kubo-rpc-client)(\/|$)/;
const HTTP_GLOBALS = ['fetch', 'WebSocket', 'EventSource'];
/** These run in a browser. */
const IN_A_PAGE = /^client\/|^lib\/dev\/page-script\.js$/;

/** The HTTP libraries that `code` loads, and the globals that it could send a request with. Types do not count. */
function httpIn(code) {
  const found = new Set();
  const visit = (node) => {
    if (ts.isTypeNode(node) || (ts.isImportDeclaration(node) && node.importClause?.isTypeOnly)) return;
    const { parent } = node;
    const isLoaded = parent?.moduleSpecifier === node || (parent && ts.isCallExpression(parent));
    if (ts.isStringLiteral(node) && isLoaded && HTTP_MODULE.test(node.text)) found.add(node.text);
    const isGlobal = parent?.name !== node || parent.expression?.text === 'globalThis';
    if (ts.isIdentifier(node) && isGlobal && HTTP_GLOBALS.includes(node.text)) found.add(node.text);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('file.ts', code, ts.ScriptTarget.Latest, true));
  return [...found].sort();
}

const sources = listFiles(SRC)
  .filter((file) => /\.c?[jt]s$/.test(file) && !IN_A_PAGE.test(file))
  .map((file) => [file, fs.readFileSync(path.join(SRC, file), 'utf8')]);

test.each([
  ['await fetch(url)', ['fetch']],
  ['const get = globalThis.fetch', ['fetch']],
  ["import { get } from 'node:https'", ['node:https']],
  ["await import('undici')", ['undici']],
  ["import type http from 'node:http'; pool.fetch(cid); scheme === 'http'", []],
])('the search finds in %s: %j', (code, expected) => {
  expect(httpIn(code)).toEqual(expected);
});

test('only the transports in net/ can send an HTTP request', () => {
  const uses = sources.filter(([, code]) => /fetch|http|undici|kubo-rpc|WebSocket|EventSource/.test(code));
  const found = uses.map(([file, code]) => [file, httpIn(code)]).filter(([, means]) => means.length > 0);
  expect(Object.fromEntries(found)).toEqual({
    // A server.
    'lib/dev/loopback.ts': ['node:http'],
    'lib/net/kubo-client.ts': ['kubo-rpc-client'],
    'lib/net/socket-transport.ts': ['node:http'],
    'lib/net/transports.ts': ['fetch', 'undici'],
  });
});

test('only http-client.ts calls a transport', () => {
  const call = /\b(transport|via(Fetch|Undici|PublicAddress))\(|\bvia(Socket|KuboClient|Peer)\([^()]*\)\(/;
  expect(sources.filter(([, code]) => call.test(code)).map(([file]) => file)).toEqual(['lib/net/http-client.ts']);
});
