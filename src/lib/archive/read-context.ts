import type { Limits } from '../config/limits.ts';
import type { BlockStore } from '../ipfs/block-store.ts';
import type { Store } from '../storage/store.ts';
import type { Allowance } from './allowance.ts';
import type { Misses } from './misses.ts';

/** What the readers of one build share. */
export interface ReadContext {
  blocks: Pick<BlockStore, 'get' | 'hasLocally'>;
  limits: Limits;
  /** The results that `memoize` keeps. */
  memo: Store;
  misses: Misses;
  /** Files that count as unavailable without asking, with the reason. It keeps one build from seeing a file both ways. */
  knownUnavailable: Map<string, string>;
  /** The keys of the files and users to leave out. */
  hidden: ReadonlySet<string>;
  /** Keeps what is remembered of a stranger's files, and of their absence, apart from the owner's. */
  scope?: string;
  /** Stops the whole command. */
  signal?: AbortSignal | undefined;
  /** Told of every file that is asked for. */
  onFile?: ((cid: string) => void) | undefined;
  /** Told of every block that is read, as a raw CID, which links to nothing more. */
  onBlock?: ((cid: string) => void) | undefined;
}

/** How hard one reader tries. */
export interface ReadPolicy {
  /** Ends the use of the network; local sources still answer. */
  deadline?: AbortSignal | undefined;
  /** The content often does not exist, so it is asked for once and its absence is not held against a source. */
  optional?: boolean;
  /** Do not ask the network for what it lately lacked. */
  rememberMisses?: boolean;
  /** Shared by all readers made from this one. */
  allowance?: Allowance | undefined;
}
