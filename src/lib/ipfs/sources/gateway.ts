import { BadReplyError, HttpError, readBody } from '../../net/errors.ts';
import { httpFetch, loadHttpClient, publicFetch } from '../../net/transports.ts';
import { matches } from '../cid.ts';
import { parseHttpUrl } from '../endpoints.ts';
import type { Remote, SourceKind } from './source.ts';

const URL_OR_HOST_AND_PORT = /^[a-z][a-z\d+.-]+:\/\/|^[\w.-]+:\d+$/i;
const ABSENT = [404, 410, 451];

/** `publicOnly` is for a gateway that a stranger named, which must not lead to a private address. */
export function gatewayAt(address: string, { publicOnly }: { publicOnly: boolean }): Remote {
  const get = publicOnly ? publicFetch : httpFetch;
  return {
    name: address,
    prepare: loadHttpClient,
    async fetchBlock(cid, maxBytes, signal) {
      const response = await get(`${address}/ipfs/${cid}?format=raw`, {
        headers: { accept: 'application/vnd.ipld.raw' },
        signal,
      });
      if (!response.ok) {
        // Reading the body keeps the connection open for the next request.
        await readBody(response, 65_536).catch(() => {});
        if (ABSENT.includes(response.status)) return undefined;
        throw new HttpError(response);
      }
      const bytes = await readBody(response, maxBytes);
      if (response.headers.get('content-type')?.startsWith('text/html') && !matches(cid, bytes)) {
        throw new BadReplyError('sent an HTML page instead of the block');
      }
      return bytes;
    },
  };
}

/** A trustless gateway, asked for raw blocks: the one format that all of them must serve. */
export const gateway: SourceKind = {
  parse: (text) => (URL_OR_HOST_AND_PORT.test(text) ? parseHttpUrl(text, '--from').replace(/\/ipfs$/, '') : undefined),
  connect: (address) => gatewayAt(address, { publicOnly: false }),
};
