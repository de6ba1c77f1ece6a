import { BadReplyError, hasStatus } from '../../net/errors.ts';
import { request } from '../../net/http-client.ts';
import { loadUndici, viaFetch, viaPublicAddress } from '../../net/transports.ts';
import { matches } from '../cid.ts';
import { parseHttpUrl } from '../endpoints.ts';
import type { Remote, SourceKind } from './source.ts';

const URL_OR_HOST_AND_PORT = /^[a-z][a-z\d+.-]+:\/\/|^[\w.-]+:\d+$/i;
const ABSENT = [404, 410, 451];

/** `publicOnly` is for a gateway that a stranger named, which must not lead to a private address. */
export function gatewayAt(address: string, { publicOnly }: { publicOnly: boolean }): Remote {
  const options = {
    headers: { accept: 'application/vnd.ipld.raw' },
    transport: publicOnly ? viaPublicAddress : viaFetch,
  };
  return {
    name: address,
    prepare: loadUndici,
    async fetchBlock(cid, maxBytes, signal) {
      const reply = await request(`${address}/ipfs/${cid}?format=raw`, { ...options, maxBytes, signal }).catch(
        (error) => {
          if (!hasStatus(error, ...ABSENT)) throw error;
        },
      );
      if (reply?.headers.get('content-type')?.startsWith('text/html') && !matches(cid, reply.body))
        throw new BadReplyError('sent an HTML page instead of the block');
      return reply?.body;
    },
  };
}

/** A trustless gateway, asked for raw blocks: the one format that all of them must serve. */
export const gateway: SourceKind = {
  parse: (text) => (URL_OR_HOST_AND_PORT.test(text) ? parseHttpUrl(text, '--from').replace(/\/ipfs$/, '') : undefined),
  connect: (address) => gatewayAt(address, { publicOnly: false }),
};
