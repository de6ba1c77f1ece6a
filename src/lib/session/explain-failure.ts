import type { Network } from '../ipfs/network.ts';
import { NothingListeningError } from '../net/errors.ts';
import type { Problem } from '../support/errors.ts';
import { explainDiskFault, PinpressError, pinpressError, UnavailableError } from '../support/errors.ts';

interface Circumstances {
  /** The addresses of the sources, if every one of them refused the connection. */
  refused: string[];
  offline: boolean;
  /** The People Post server that the archive was looked for on, if any. */
  nameServer: string | undefined;
  network: Pick<Network, 'usesDefaults'>;
}

function problemsOf(error: unknown): Problem[] {
  if (error instanceof UnavailableError) return [{ cid: error.cid, kind: 'unavailable', message: error.message }];
  return error instanceof PinpressError ? error.problems : [];
}

function whatToAskOf(nameServer: string): string {
  return `A People Post server names roots, and keeps the content in a separate IPFS node. Ask the operator of ${nameServer} for that node's TCP address with its own peer id (/ip4/HOST/tcp/PORT/p2p/ID, on a port that you can reach), or for a gateway URL or a CAR file of the archive, and add it with --from.`;
}

function remedyFor({ offline, nameServer, network }: Circumstances): string | undefined {
  if (offline) return 'Without --offline it is fetched from the network; or add a CAR file that has it with --from.';
  if (nameServer) return whatToAskOf(nameServer);
  if (!network.usesDefaults) return undefined;
  return 'Check your connection and the CID. If its holder does not announce it, name them with --from: a peer (MULTIADDR/p2p/ID), a gateway URL or a CAR file.';
}

/** Gives a failure of a run the cause and the remedy that fit the sources which it had. */
export function explainFailure(error: unknown, circumstances: Circumstances): unknown {
  const problems = problemsOf(error);
  if (!problems.some(({ kind }) => kind === 'unavailable')) return explainDiskFault(error);
  const isOneBlock = error instanceof UnavailableError;
  // The block that happened to be asked for first says nothing about the cause.
  if (circumstances.refused.length > 0)
    return new NothingListeningError(circumstances.refused, isOneBlock ? [] : problems);
  const remedy = remedyFor(circumstances);
  if (isOneBlock)
    return pinpressError('unavailable', `${error.message}.`, remedy ?? error.remedy, { file: error.cid, problems });
  if (!remedy || !(error instanceof PinpressError)) return error;
  const { code, message, diagnostics } = error;
  return pinpressError(code, message, `${remedy} ${error.remedy ?? ''}`.trim(), { problems, diagnostics });
}
