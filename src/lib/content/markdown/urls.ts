import { parseCid } from '../../ipfs/cid.ts';
import { percentDecoded } from '../../support/text.ts';
import { folderName } from '../slug.ts';

export type Destination =
  | { kind: 'web' | 'data'; url: string }
  | { kind: 'ipfs'; cid: string; path: string[] }
  | { kind: 'fragment'; id: string }
  | { kind: 'post'; slug: string; fragment: string }
  | { kind: 'tag'; slug: string }
  | { kind: 'nowhere' };

/** Groups: the CID and the path. */
const IPFS_URL = /^(?:ipfs:\/\/(?:ipfs\/)?|\/ipfs\/)(\w+)([^?#]*)/i;

/** Schemes that only name a page, a person, a place or a file. A list of bad ones would miss those that start programs. */
export const LINK_SCHEMES: string[] =
  `http https ipfs ipns dweb dat hyper ssb ar bzz gemini gopher gophers spartan nex finger ftp ftps sftp rsync ssh telnet
  git svn magnet ed2k mailto tel sms fax callto facetime sip sips xmpp irc irc6 ircs matrix mumble tg sgnl skype whatsapp
  threema nostr at acct did news nntp nntps snews feed podcast webcal webcals rtsp rtsps rtmp mms spotify geo maps urn doi
  isbn dict openpgp4fpr bitcoin lightning ethereum monero litecoin payto`.split(/\s+/);

/** Without its slashes, an `http:` URL is relative. An `ipfs:` URL that gets this far has no valid CID. */
const WEB_URL = new RegExp(`^(?:https?://[^/]|(?!https?:|ipfs:)(?:${LINK_SCHEMES.join('|')}):)`, 'i');

const DATA_IMAGE = /^data:image\/(png|jpeg|gif|webp);base64,[\w+/=]+$/i;

/** `../slug/#fragment` */
const POST_URL = /^\.\.\/([^/?#]+)\/(?:#(.*))?$/;

/** `../../tags/slug/` */
const TAG_URL = /^\.\.\/\.\.\/tags\/([^/?#]+)\/$/;
/** A long slug ends in a hash, and would get another if it were taken for a name. */
const SLUG_WITH_HASH = /^[\p{Ll}\p{Lo}\p{Lm}\p{N}\p{M}-]{1,80}-[\da-f]{6}$/u;

const tagSlugOf = (name: string): string => (SLUG_WITH_HASH.test(name) ? name : folderName(name));

/** Where a URL in a post leads. Whatever is not on this list leads nowhere, and is shown as text. */
export function destinationOf(written: string): Destination {
  const url = written.trim().replace(/[\t\n]/g, '');
  const [, name, path = ''] = IPFS_URL.exec(url) ?? [];
  const cid = name && parseCid(name);
  if (cid) return { kind: 'ipfs', cid: cid.toString(), path: path.split('/').filter(Boolean).map(percentDecoded) };
  if (WEB_URL.test(url)) return { kind: 'web', url };
  if (/^\/\/[^/\\]/.test(url)) return { kind: 'web', url: `https:${url}` };
  if (DATA_IMAGE.test(url)) return { kind: 'data', url };
  if (url.startsWith('#')) return { kind: 'fragment', id: percentDecoded(url.slice(1)) };
  const [, tag] = TAG_URL.exec(url) ?? [];
  if (tag) return { kind: 'tag', slug: tagSlugOf(percentDecoded(tag)) };
  const [, slug, fragment = ''] = POST_URL.exec(url) ?? [];
  return slug
    ? { kind: 'post', slug: folderName(percentDecoded(slug)), fragment: percentDecoded(fragment) }
    : { kind: 'nowhere' };
}
