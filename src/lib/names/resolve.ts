import { canonicalId, parsePeerId } from '../ipfs/peer-id.ts';
import type { Diagnostic } from '../support/diagnostics.ts';
import { PinpressError, pinpressError, usageError } from '../support/errors.ts';
import { printable } from '../support/text.ts';
import { lookUpDomain } from './dnslink.ts';
import { lookUpIpns } from './ipns.ts';
import { askNameServer } from './name-server.ts';
import type { NameSources } from './name-sources.ts';
import { canAskIpns } from './name-sources.ts';
import { bestAnswer, judgeRecord, type Records } from './records.ts';
import { type Address, parseAddress, spell } from './source.ts';

export interface Resolved {
  cid: string;
  path: string[];
  /** Set where an unsigned answer was relied on: the user whose root this must be. */
  expectedUser: string | undefined;
  /** The IPNS names that were followed, and the signed records of those that gave one. */
  names: string[];
  records: Records;
  warnings: Diagnostic[];
  /** About records that went back, which matter for a followed user too. */
  recordWarnings: Diagnostic[];
}

const MAX_STEPS = 32;

async function followIpns(id: string, sources: NameSources, seen: Records, result: Resolved): Promise<string> {
  const name = canonicalId(id);
  const answer = bestAnswer(await lookUpIpns(id, sources), seen[name], sources.acceptOlderRecord);
  const { sequence } = answer;
  result.names.push(name);
  if (sequence === undefined) return answer.value;
  const { record, warning } = judgeRecord({ ...answer, sequence }, seen[name], sources.acceptOlderRecord);
  if (warning) result.recordWarnings.push({ ...warning, message: `${id} ${warning.message}` });
  result.records[name] = record;
  return record.value;
}

async function followUser(
  address: Address & { kind: 'user' | 'handle' },
  sources: NameSources,
  result: Resolved,
): Promise<string> {
  const { nameServer } = sources;
  const id = address.kind === 'user' ? address.id : undefined;
  const isKey = id !== undefined && parsePeerId(id) !== undefined;
  if (!nameServer) {
    if (isKey) return `/ipns/${id}`;
    throw usageError(
      'bad-usage',
      `${spell(address)} can only be looked up on a name server.`,
      'Name one with --name-server, as a URL or MULTIADDR/p2p/ID.',
    );
  }
  try {
    const answer = await askNameServer(
      nameServer,
      address.kind === 'user' ? { id: address.id } : { name: address.name },
      sources,
    );
    const answeredKey = parsePeerId(answer.id ?? '') ? answer.id : undefined;
    result.expectedUser = id ?? answeredKey;
    return answer.root ? `/ipfs/${answer.root}` : `/ipns/${answer.peerId}`;
  } catch (error) {
    const mayBeIpns = isKey && canAskIpns(sources);
    if (!(error instanceof PinpressError) || !mayBeIpns) throw error;
    const message = `${error.message} It is looked up as an IPNS name instead.`;
    result.warnings.push({ code: 'name-server-failed', message });
    return `/ipns/${id}`;
  }
}

/** Follows names until they give a CID. `seen` keeps any of them from going back to an older record. */
export async function resolveAddress(start: Address, sources: NameSources, seen: Records = {}): Promise<Resolved> {
  const result: Resolved = {
    cid: '',
    path: [],
    expectedUser: undefined,
    names: [],
    records: {},
    warnings: [],
    recordWarnings: [],
  };
  let address = start;
  for (let step = 0; step < MAX_STEPS; step++) {
    result.path.unshift(...address.path);
    if (address.kind === 'cid') return { ...result, cid: address.cid };
    if (sources.offline) throw pinpressError('needs-network', `${spell(address)} cannot be looked up with --offline.`);
    let value: string;
    try {
      if (address.kind === 'domain') value = await lookUpDomain(address.name, sources);
      else if (address.kind === 'ipns') value = await followIpns(address.id, sources, seen, result);
      else value = await followUser(address, sources, result);
    } catch (error) {
      if (error instanceof PinpressError && result.warnings.length > 0)
        error.message = [...result.warnings, error].map(({ message }) => message).join(' ');
      throw error;
    }
    // Only a path is followed: a record must not send us to a URL, or back to the name server.
    const next = /^\/ip[fn]s\/|^\w+$/.test(value) ? parseAddress(value) : undefined;
    if (!next || next.kind === 'user')
      throw pinpressError(
        'name-not-resolved',
        `The name leads to "${printable(value).slice(0, 100)}", which is not an IPFS path.`,
        'Publish the root CID under it again.',
      );
    address = next;
  }
  throw pinpressError(
    'name-not-resolved',
    `The name leads to other names more than ${MAX_STEPS} times over.`,
    'Check that no name points back at itself.',
  );
}
