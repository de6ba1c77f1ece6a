import type { Settings } from '../config/settings.ts';
import { milliseconds } from '../config/settings.ts';
import { localKubo, parseHttpUrl, parseKubo } from '../ipfs/endpoints.ts';
import { type Endpoint, parseEndpoint } from '../ipfs/sources/index.ts';
import type { NameSources } from '../names/ipns.ts';
import { isWriting, type Source } from '../names/source.ts';
import { UsageError } from '../support/errors.ts';

function parseFrom(text: string): Endpoint {
  if (isWriting(text))
    throw new UsageError(
      `--from takes a CAR file, a gateway or Kubo, and ${text} is a folder or a Markdown file.`,
      `It belongs in the source's place, without --from: pinpress build ${text}`,
    );
  return parseEndpoint(text);
}

/** Where blocks come from. With no `--from`, a file is its own source, and anything else has its URL's gateway or Kubo. */
export function endpointsFor({ from, kubo }: Pick<Settings, 'from' | 'kubo'>, source: Source | undefined): Endpoint[] {
  const named = from.map(parseFrom);
  if (source?.kind === 'car') return [{ kind: 'car', address: source.file }, ...named];
  if (named.length > 0 || (source && 'file' in source)) return named;
  if (source?.gateway) return [{ kind: 'gateway', address: source.gateway }];
  return [{ kind: 'kubo', address: kubo ? parseKubo(kubo, '--kubo') : localKubo() }];
}

/** Who is asked about names. */
export function nameSourcesFor(
  { timeout, router, nameServer }: Pick<Settings, 'timeout' | 'router' | 'nameServer'>,
  endpoints: Endpoint[],
  signal: AbortSignal | undefined,
): NameSources {
  return {
    timeoutMs: milliseconds(timeout),
    signal,
    endpoints: endpoints.filter(({ kind }) => kind !== 'car'),
    routers: router.map((address) => parseHttpUrl(address, '--router')),
    nameServer: nameServer && parseHttpUrl(nameServer, '--name-server'),
  };
}
