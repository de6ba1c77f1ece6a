// Addresses on the blog's earlier site, as its links spell them.
import { percentDecoded } from '../../support/text.ts';

export const decodeAddress = (url: string): string => percentDecoded(url).normalize('NFC');

/** An address without outer slashes, `.html` or `/index.html`. */
export function bareAddress(address: string): string {
  return address.replace(/^\/+|\/+$/g, '').replace(/((^|\/)index)?\.html?$/, '');
}

/** Groups: the host without `www.`, and the path. */
const WEB_URL = /^(?:https?:)?\/\/(?:www\.)?([^/]+)(.*)$/is;

export function splitWebUrl(url: string): { host: string; path: string } | undefined {
  const [, host, path] = WEB_URL.exec(url) ?? [];
  return host ? { host: host.toLowerCase(), path: path || '/' } : undefined;
}

/** What follows `base` in `path`, from its slash on. Gives nothing for a path outside `base`. */
export function pathBelow(base: string, path: string): string | undefined {
  const folder = base.replace(/\/+$/, '');
  return `${path}/`.startsWith(`${folder}/`) ? path.slice(folder.length) || '/' : undefined;
}
