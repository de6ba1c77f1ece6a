import type { Remote } from '../sources/source.ts';
import { Member } from './member.ts';
import type { NetworkOptions } from './options.ts';

const MAX_DISCOVERED = 64;
const MAX_ASKED_BEFORE_LOOKUP = 8;
const MAX_DROPPED = 1024;
const STRIKES_FORGIVEN = 2;

const penalty = ({ strikes }: Member): number => (strikes > STRIKES_FORGIVEN ? strikes : 0);
const latestFirst = (a: Member, b: Member): number => (b.lastServed?.at ?? -1) - (a.lastServed?.at ?? -1);
const bestFirst = (a: Member, b: Member): number =>
  penalty(a) - penalty(b) || Number(b.served > 0) - Number(a.served > 0);

/** The sources of a run, named and discovered, and the order in which to ask them. */
export class Roster {
  readonly named: Member[];
  readonly #options: NetworkOptions;
  readonly #discovered = new Map<string, Member>();
  /** Sources that died or lied, remembered so that finding them again does not bring them back. */
  readonly #dropped = new Map<string, Member>();

  constructor(remotes: Remote[], options: NetworkOptions) {
    this.#options = options;
    this.named = remotes.map((remote) => new Member(remote, options, { isNamed: true }));
  }

  /** The sources worth asking before a look-up: the named ones, and discovered ones that have given a block. */
  known(): Member[] {
    const proven = [...this.#discovered.values()].filter(({ served, down }) => served > 0 && !down);
    const best = proven.sort(latestFirst).sort(bestFirst).slice(0, MAX_ASKED_BEFORE_LOOKUP);
    return [...this.named, ...best].sort(bestFirst);
  }

  /** The member for a source that a look-up found. */
  admit(remote: Remote): Member {
    const { name } = remote;
    const member =
      this.named.find((other) => other.name === name) ??
      this.#discovered.get(name) ??
      this.#dropped.get(name) ??
      new Member(remote, this.#options, { isNamed: false });
    this.keep(member);
    return member;
  }

  /** Makes room if need be, at the cost of a source that never gave a block, or else gave one longest ago. */
  keep(member: Member): void {
    if (member.isNamed || member.down || this.#discovered.get(member.name) === member) return;
    for (const [name, other] of this.#discovered) {
      if (!other.down) continue;
      this.#discovered.delete(name);
      if (this.#dropped.size < MAX_DROPPED) this.#dropped.set(name, other);
    }
    if (this.#discovered.size >= MAX_DISCOVERED) {
      const [leastUseful] = [...this.#discovered.values()].sort((a, b) => latestFirst(b, a));
      if (leastUseful) this.#discovered.delete(leastUseful.name);
    }
    this.#discovered.set(member.name, member);
  }
}
