import { parseCid } from '../../ipfs/cid.ts';
import { folderName } from '../slug.ts';

export type Destination =
  | { kind: 'web' | 'data'; url: string }
  | { kind: 'ipfs'; cid: string; path: string[] }
  | { kind: 'fragment'; id: string }
  | { kind: 'post'; slug: string; fragment: string }
  | { kind: 'nowhere' };

/** Groups: the CID and the path. */
const IPFS_URL = /^(?:ipfs:\/\/(?:ipfs\/)?|\/ipfs\/)(\w+)([^?#]*)/i;

const WEB_URL = /^(https?:\/\/[^/]|ipns:\/\/|mailto:|tel:|magnet:)/i;

const DATA_IMAGE = /^data:image\/(png|jpeg|gif|webp);base64,[\w+/=]+$/i;

/** `../slug/#fragment` */
const POST_URL = /^\.\.\/([^/?#]+)\/(?:#(.*))?$/;

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Where a URL in a post leads. Whatever is not on this list leads nowhere, and is shown as text. */
export function destinationOf(written: string): Destination {
  const url = written.trim().replace(/[\t\n]/g, '');
  const [, name, path = ''] = IPFS_URL.exec(url) ?? [];
  const cid = name && parseCid(name);
  if (cid) return { kind: 'ipfs', cid: cid.toString(), path: path.split('/').filter(Boolean).map(decode) };
  if (WEB_URL.test(url)) return { kind: 'web', url };
  if (/^\/\/[^/\\]/.test(url)) return { kind: 'web', url: `https:${url}` };
  if (DATA_IMAGE.test(url)) return { kind: 'data', url };
  if (url.startsWith('#')) return { kind: 'fragment', id: decode(url.slice(1)) };
  const [, slug, fragment = ''] = POST_URL.exec(url) ?? [];
  return slug ? { kind: 'post', slug: folderName(decode(slug)), fragment: decode(fragment) } : { kind: 'nowhere' };
}
