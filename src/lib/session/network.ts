import type { Settings } from '../config/settings.ts';
import { parseHttpUrl, parseKubo } from '../ipfs/endpoints.ts';
import type { NetworkPlan } from '../ipfs/network.ts';
import { NO_NETWORK } from '../ipfs/network.ts';
import { parsePeer } from '../ipfs/p2p/peer-address.ts';
import { parsePeerId } from '../ipfs/peer-id.ts';
import { type Endpoint, parseEndpoint } from '../ipfs/sources/index.ts';
import { isWriting, type Source } from '../names/source.ts';
import { usageError } from '../support/errors.ts';
import { quoted } from '../support/text.ts';

function parseFrom(text: string): Endpoint {
  if (isWriting(text))
    throw usageError(
      'bad-usage',
      `--from takes a CAR file, a gateway, a peer or Kubo, and ${text} is a folder or a Markdown file.`,
      `It belongs in the source's place, without --from: pinpress build ${quoted(text)}`,
    );
  return parseEndpoint(text);
}

/** The sources that are asked first: the one that `source` is or names, each `--from`, or else the `--kubo` node. */
function namedEndpoints({ from, kubo }: Settings, source: Source | undefined): Endpoint[] {
  const named = from.map(parseFrom);
  if (source?.kind === 'car') return [{ kind: 'car', address: source.file }, ...named];
  if (named.length > 0 || (source && 'file' in source)) return named;
  if (source?.gateway) return [{ kind: 'gateway', address: source.gateway }];
  return kubo ? [{ kind: 'kubo', address: parseKubo(kubo, '--kubo') }] : [];
}

function parseNameServer(written: string): string {
  const text = written.trim();
  const remedy =
    "Ask the server's operator for the whole address that it prints as it starts, such as /ip4/203.0.113.7/tcp/9097/p2p/12D3KooW…";
  if (parsePeerId(text.replace(/^(@|\/p2p\/)/, '')))
    throw usageError(
      'bad-usage',
      `--name-server ${text} is an id alone, which does not say where the server is.`,
      `${remedy} A user's id belongs in the source's place.`,
    );
  if (!text.startsWith('/')) return parseHttpUrl(text, '--name-server');
  if (!/\/(p2p|ipfs)\/\w/.test(text))
    throw usageError(
      'bad-usage',
      `--name-server ${text} lacks the server's id, /p2p/ID, by which it is recognised.`,
      remedy,
    );
  return parsePeer(text, '--name-server').addresses[0] as string;
}

/** Whom one run may ask for blocks and names. */
export interface Reach {
  endpoints: Endpoint[];
  plan: NetworkPlan;
  nameServer: string | undefined;
}

/** Checks every address in the settings, and decides which are used. A file never needs the network unless told to. */
export function reachOf(settings: Settings, source: Source | undefined): Reach {
  const endpoints = namedEndpoints(settings, source);
  const routers = settings.router.map((address) => parseHttpUrl(address, '--router'));
  const bootstrap = settings.bootstrap.map((address) => parsePeer(address, '--bootstrap'));
  const nameServer = settings.nameServer && parseNameServer(settings.nameServer);
  if (settings.offline)
    return { endpoints: endpoints.filter(({ kind }) => kind === 'car'), plan: NO_NETWORK, nameServer: undefined };

  const hasNoSource = endpoints.length === 0 && source?.kind !== 'folder';
  const plan = {
    routers,
    bootstrap,
    // A People Post server does not announce its blocks.
    likelyProviders: nameServer?.startsWith('/') ? [parsePeer(nameServer, '--name-server')] : [],
    triesLocalKubo: hasNoSource,
    mayUseDefaults: hasNoSource && routers.length + bootstrap.length === 0,
  };
  return { endpoints, plan, nameServer };
}
