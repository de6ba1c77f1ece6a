import fs from 'node:fs';
import { parseCid } from '../ipfs/cid.ts';
import { parsePeerId } from '../ipfs/peer-id.ts';
import { usageError } from '../support/errors.ts';

/** An IPFS path: something that is, or leads to, a CID, and the names to follow from there. */
export type Address = { path: string[]; gateway?: string } & (
  | { kind: 'cid'; cid: string }
  /** A key that is known to be an IPNS name. A `user` may be one too. */
  | { kind: 'ipns'; id: string }
  | { kind: 'user'; id: string }
  | { kind: 'handle'; name: string }
  | { kind: 'domain'; name: string }
);

/** A `folder` may also be one Markdown file, which is a blog of one post. */
export type Source = Address | { kind: 'car' | 'folder'; file: string };

export const MARKDOWN = /\.(md|markdown|mdown|mkdn?|mdx)$/i;
const DOMAIN = /^(?=.{4,253}$)([a-z\d_]([a-z\d-]*[a-z\d])?\.)+[a-z][a-z\d-]+\.?$/i;

function segments(path: string): string[] {
  return path
    .replace(/[?#].*/s, '')
    .split('/')
    .filter(Boolean)
    .map((part) => (/%[^\da-f]|%.?$/i.test(part) ? part : decodeURIComponent(part)));
}

function inNamespace(namespace: string, [name = '', ...path]: string[]): Address | undefined {
  if (namespace === 'ipfs') {
    const cid = parseCid(name);
    return cid && { kind: 'cid', cid: cid.toString(), path };
  }
  if (parsePeerId(name)) return { kind: 'ipns', id: name, path };
  return DOMAIN.test(name) ? { kind: 'domain', name: name.toLowerCase().replace(/\.$/, ''), path } : undefined;
}

function inGatewayUrl(url: URL): Address | undefined {
  const [, label, space, host] = /^([^.]+)\.(ip[fn]s)\.(.+)$/.exec(url.host) ?? [];
  if (label && space) {
    // A subdomain gateway writes a domain's dots as dashes, and its dashes twice.
    const address = inNamespace(space, [
      label.replace(/--?/g, (dashes) => (dashes === '-' ? '.' : '-')),
      ...segments(url.pathname),
    ]);
    if (address) return { ...address, gateway: `${url.protocol}//${host}` };
  }
  const [, prefix, namespace, rest = ''] = /^(.*?)\/(ip[fn]s)\/(.*)$/.exec(url.pathname) ?? [];
  const address = namespace && inNamespace(namespace, segments(rest));
  return address ? { ...address, gateway: url.origin + prefix } : undefined;
}

/** Reads a CID, an IPFS path or URL, or a name. */
export function parseAddress(written: string): Address | undefined {
  const text = written.trim();
  // The app shows an id with an @ before it, as it does a nickname.
  if (text.startsWith('@') && parsePeerId(text.slice(1))) return { kind: 'user', id: text.slice(1), path: [] };
  if (/^@\S/.test(text)) return { kind: 'handle', name: text.slice(1), path: [] };
  try {
    if (/^https?:\/\//i.test(text)) return inGatewayUrl(new URL(text));
    const [, scheme, folder, rest = ''] = /^(?:(ip[fn]s):\/\/(?:ipfs\/)?|\/?(ip[fn]s)\/)(.*)$/i.exec(text) ?? [];
    if (scheme || folder) return inNamespace((scheme ?? folder ?? '').toLowerCase(), segments(rest));
    const parts = segments(text);
    const [first = '', ...path] = parts;
    if (/^[./]/.test(text)) return undefined;
    // `Qm…` may be either; as a source it is far more often a CID.
    if (parsePeerId(first) && !first.startsWith('Qm')) return { kind: 'user', id: first, path };
    return inNamespace('ipfs', parts) ?? inNamespace('ipns', parts);
  } catch {
    return undefined;
  }
}

/** An address as a message names it, without its path. */
export function spell(address: Address): string {
  if (address.kind === 'cid') return address.cid;
  if (address.kind === 'handle') return `@${address.name}`;
  return address.kind === 'domain' ? address.name : address.id;
}

/** True for a folder or a Markdown file on this machine. */
export function isWriting(file: string): boolean {
  return fs.existsSync(file) && (fs.statSync(file).isDirectory() || MARKDOWN.test(file));
}

/** Reads what the user gave as the source: a file or folder if one exists, else a CID or a name. */
export function parseSource(text: string | undefined): Source {
  const kinds =
    'A source is a root CID, a CAR file, a folder of Markdown, a user id, an @name, an IPNS name or a DNSLink domain.';
  if (!text) throw usageError('bad-usage', 'No source was given.', kinds);
  if (fs.existsSync(text)) return { kind: isWriting(text) ? 'folder' : 'car', file: text };
  if (/\.car$/i.test(text) && !text.includes('://')) return { kind: 'car', file: text };
  const address = parseAddress(text);
  if (address) return address;
  throw usageError(
    'bad-usage',
    `"${text.replace(/\/\/.*@/, '//…@')}" is not a file, a folder, a CID or a name.`,
    kinds,
  );
}

/** True for a source whose root changes over time, and so can be stale. */
export const isName = (source: Source): boolean => !('file' in source) && source.kind !== 'cid';
