import { CID } from 'multiformats/cid';
import type { BlockStore, GetBlock } from '../ipfs/block-store.ts';
import { RAW } from '../ipfs/cid.ts';
import { collect, resolvePath, type SizeLimit, streamFile } from '../ipfs/unixfs-read.ts';
import { breathe } from '../support/concurrency.ts';
import { MalformedError, PinpressError, type Problem, UnavailableError } from '../support/errors.ts';
import type { Limits } from '../config/limits.ts';
import type { Memo } from '../storage/memo.ts';
import { decodeUnicode } from '../support/text.ts';
import type { Allowance } from './allowance.ts';
import type { Misses } from './misses.ts';

/** What went wrong while reading. */
export interface Notes {
  problems: Problem[];
  warnings: string[];
  /** Files that no source had, whether or not that was a problem. */
  missing: string[];
  /** The keys in `hide` that left something out. */
  hidden: string[];
  /** What was charged to an allowance. */
  cost: number;
}

export interface ReadContext {
  blocks: BlockStore;
  limits: Limits;
  memo: Memo;
  misses: Misses;
  /** Files that count as unavailable without asking, with the reason: a file has one fate in one build. */
  withheld: Map<string, string>;
  /** The keys of the files and users to leave out. */
  hidden: ReadonlySet<string>;
  /** Keeps what is remembered of a stranger's files, and of their absence, apart from the owner's. */
  scope?: string;
  /** Stops the whole operation. */
  signal?: AbortSignal | undefined;
  /** Told of every file that is asked for. */
  onFile?: ((cid: string) => void) | undefined;
  /** Told of every block that is read, as a raw CID, which links to nothing more. */
  onBlock?: ((cid: string) => void) | undefined;
}

export interface Policy {
  /** Ends the use of the network; local sources still answer. */
  deadline?: AbortSignal | undefined;
  optional?: boolean;
  /** Do not ask the network for what it lately lacked. */
  rememberMisses?: boolean;
  /** Shared by all readers made from this one. */
  allowance?: Allowance | undefined;
  onGap?: () => void;
}

/** A small file costs a request, so it is charged as if it were this large. */
const MIN_CHARGE = 1024;

const noop = (): void => {};

export const emptyNotes = (): Notes => ({ problems: [], warnings: [], missing: [], hidden: [], cost: 0 });

/** Adds `more` to `notes`, and gives those. */
export function addNotes(notes: Notes, more: Notes): Notes {
  for (const problem of more.problems) notes.problems.push(problem);
  for (const warning of more.warnings) notes.warnings.push(warning);
  for (const cid of more.missing) notes.missing.push(cid);
  for (const key of more.hidden) notes.hidden.push(key);
  notes.cost += more.cost;
  return notes;
}

function isEmpty({ problems, warnings, missing, hidden, cost }: Notes): boolean {
  return problems.length + warnings.length + missing.length + hidden.length + cost === 0;
}

const asRaw = (block: CID): string => CID.createV1(RAW, block.multihash).toString();

export function parseJson(bytes: Uint8Array): unknown {
  const text = decodeUnicode(bytes);
  if (text === undefined) throw new MalformedError('it is not UTF-8 or UTF-16 text');
  try {
    return JSON.parse(text);
  } catch {
    throw new MalformedError('it is not valid JSON');
  }
}

/** Reads an archive's files, and keeps notes of those that it could not. */
export class Reader {
  readonly context: ReadContext;
  readonly notes: Notes;
  readonly #policy: Policy;

  constructor(context: ReadContext, policy: Policy = {}, notes: Notes = emptyNotes()) {
    this.context = context;
    this.#policy = policy;
    this.notes = notes;
  }

  get limits(): Limits {
    return this.context.limits;
  }

  with(policy: Policy, notes: Notes = this.notes): Reader {
    return new Reader(this.context, { ...this.#policy, ...policy }, notes);
  }

  get hasAllowance(): boolean {
    return this.#policy.allowance !== undefined;
  }

  /** Charges work to the allowance, if there is one, as if `cost` bytes were read. Throws on an overdraft. */
  spend(cost: number): void {
    if (!this.#policy.allowance) return;
    this.notes.cost += cost;
    this.#policy.allowance.spend(cost);
  }

  /** True if `hide` names this file or user, which is noted. */
  hides(key: string): boolean {
    if (!this.context.hidden.has(key)) return false;
    this.notes.hidden.push(key);
    return true;
  }

  async *stream(cid: string, sizeLimit: SizeLimit): AsyncGenerator<Uint8Array> {
    await breathe(this.context.signal);
    this.context.onFile?.(cid);
    const { get, failed } = this.#open(cid);
    const requests: Promise<unknown>[] = [];
    const tracked: GetBlock = (block) => {
      const request = get(block);
      requests.push(request.then(noop, noop));
      return request;
    };
    try {
      yield* streamFile(this.hasAllowance ? tracked : get, CID.parse(cid), this.limits, sizeLimit);
    } catch (error) {
      throw failed(error);
    } finally {
      // Blocks that were read ahead are charged now, and not at whatever moment they arrive.
      if (requests.length > 0) await Promise.all(requests);
    }
  }

  async json(cid: string): Promise<unknown> {
    return parseJson(await collect(this.stream(cid, 'jsonBytes')));
  }

  /** The file at `path` in a directory. */
  async resolve(directory: string, path: string[]): Promise<string> {
    const { get, failed } = this.#open(directory);
    // Each block on the way is named as raw, so that a backup keeps it without the directory's other files.
    const step: GetBlock = (block) => {
      this.context.onFile?.(asRaw(block));
      return get(block);
    };
    try {
      return (await resolvePath(step, CID.parse(directory), path)).toString();
    } catch (error) {
      const noSuchFile = error instanceof PinpressError && !(error instanceof UnavailableError);
      throw noSuchFile ? new MalformedError(`it has no file ${path.join('/')}`) : failed(error);
    }
  }

  #open(cid: string): { get: GetBlock; failed: (error: unknown) => unknown } {
    const { blocks, misses, withheld, signal, scope = '' } = this.context;
    const { deadline, optional = false, rememberMisses, allowance } = this.#policy;
    const resting = rememberMisses === true && misses.retryAt(scope + cid) > Date.now();
    const late = deadline?.aborted === true;
    return {
      get: async (block) => {
        allowance?.refuseOverdraft();
        const reason = withheld.get(cid);
        if (reason) throw new UnavailableError(cid, reason);
        const bytes = await blocks.get(block, { signal: deadline ?? signal, optional, localOnly: resting || late });
        this.context.onBlock?.(asRaw(block));
        this.spend(Math.max(bytes.length, MIN_CHARGE));
        return bytes;
      },
      failed: (error) => {
        signal?.throwIfAborted();
        if (!(error instanceof UnavailableError)) return error;
        if (rememberMisses && !resting) misses.note(scope + cid, !late);
        withheld.set(cid, error.reason);
        this.notes.missing.push(cid);
        return error;
      },
    };
  }

  /** Runs `work`; if the item is unavailable or malformed, notes the problem and gives nothing. */
  async attempt<T>(cid: string, what: string, work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof UnavailableError) {
        const part = error.cid === cid ? '' : `block ${error.cid}: `;
        this.notes.problems.push({
          cid,
          kind: 'unavailable',
          message: `${what} is unavailable (${part}${error.reason})`,
        });
        this.#policy.onGap?.();
      } else if (error instanceof MalformedError) {
        this.malformed(cid, `${what} was skipped: ${error.message}`);
      } else {
        throw error;
      }
      return undefined;
    }
  }

  malformed(cid: string, message: string): void {
    this.notes.problems.push({ cid, kind: 'malformed', message });
  }

  /** What `remember` kept, with its notes taken up. It lapses when a missing file may be back. */
  recall<T>(key: string): { value: T } | undefined {
    const { memo, scope = '' } = this.context;
    const kept = memo.get<[value: T, notes?: Notes]>(scope + key);
    if (!kept) return undefined;
    const [value, notes] = kept;
    if (notes) {
      if (!notes.missing.every((cid) => this.#isStillMissing(cid))) return undefined;
      // It costs what it did the first time, so that a rebuild stops where a cold build does.
      if (this.#policy.allowance?.covers(notes.cost) === false) return undefined;
      this.#policy.allowance?.spend(notes.cost);
      this.absorb(notes);
    }
    // JSON has turned `undefined` into `null`.
    return { value: (value ?? undefined) as T };
  }

  /** Does `work` once across builds. */
  async remember<T>(key: string, work: (reader: Reader) => Promise<T>): Promise<T> {
    const known = this.recall<T>(key);
    if (known) return known.value;
    const { memo, scope = '' } = this.context;
    const notes = emptyNotes();
    const value = await work(this.with({}, notes)).finally(() => this.absorb(notes));
    const mayDiffer = this.#policy.allowance?.isOverdrawn || notes.problems.some(({ kind }) => kind === 'unavailable');
    if (!mayDiffer) memo.set(scope + key, isEmpty(notes) ? [value] : [value, notes]);
    return value;
  }

  absorb(notes: Notes): void {
    addNotes(this.notes, notes);
  }

  #isStillMissing(cid: string): boolean {
    const { misses, blocks, scope = '' } = this.context;
    return misses.retryAt(scope + cid) > Date.now() && !blocks.hasLocally(CID.parse(cid));
  }
}
