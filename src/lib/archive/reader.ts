import { CID } from 'multiformats/cid';
import type { BlockStore, GetBlock } from '../ipfs/block-store.ts';
import { RAW } from '../ipfs/cid.ts';
import { collect, resolvePath, type SizeLimit, streamFile } from '../ipfs/unixfs-read.ts';
import { breathe } from '../support/concurrency.ts';
import { MalformedError, PinpressError, type Problem, UnavailableError } from '../support/errors.ts';
import { type Limits, pastLimit } from '../support/limits.ts';
import type { Memo } from '../support/memo.ts';
import { decodeUnicode } from '../support/text.ts';
import type { Misses } from './misses.ts';

/** What went wrong while reading. */
export interface Notes {
  problems: Problem[];
  warnings: string[];
  /** Files that no source had, whether or not that was a problem. */
  missing: string[];
}

export interface ReadContext {
  blocks: BlockStore;
  limits: Limits;
  memo: Memo;
  misses: Misses;
  /** Files that count as unavailable without asking, with the reason: a file has one fate in one build. */
  withheld: Map<string, string>;
  /** Stops the whole operation. */
  signal?: AbortSignal | undefined;
  /** Told of every file that is asked for. */
  onFile?: ((cid: string) => void) | undefined;
}

export interface Policy {
  /** Ends the use of the network; local sources still answer. */
  deadline?: AbortSignal | undefined;
  optional?: boolean;
  /** Do not ask the network for what it lately lacked. */
  rememberMisses?: boolean;
  /** Bytes that may still be read, shared by all readers made from this one. */
  allowance?: { bytes: number } | undefined;
  onGap?: () => void;
}

/** A small file costs a request, so it is charged as if it were this large. */
const MIN_CHARGE = 1024;

export const emptyNotes = (): Notes => ({ problems: [], warnings: [], missing: [] });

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

  async *stream(cid: string, sizeLimit: SizeLimit): AsyncGenerator<Uint8Array> {
    await breathe(this.context.signal);
    this.context.onFile?.(cid);
    const { get, failed } = this.#open(cid);
    try {
      yield* streamFile(get, CID.parse(cid), this.limits, sizeLimit);
    } catch (error) {
      throw failed(error);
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
      this.context.onFile?.(CID.createV1(RAW, block.multihash).toString());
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
    const { blocks, misses, withheld, signal } = this.context;
    const { deadline, optional = false, rememberMisses, allowance } = this.#policy;
    const resting = rememberMisses === true && misses.retryAt(cid) > Date.now();
    const late = deadline?.aborted === true;
    return {
      get: async (block) => {
        const refuseIf = (reason: string | false | undefined): void => {
          if (reason) throw new UnavailableError(cid, reason);
        };
        const overdrawn = (): string | false | undefined =>
          allowance && allowance.bytes < 0 && pastLimit('there is too much to read', 'followBytes', this.limits);
        refuseIf(withheld.get(cid) ?? overdrawn());
        const bytes = await blocks.get(block, { signal: deadline ?? signal, optional, localOnly: resting || late });
        if (allowance) allowance.bytes -= Math.max(bytes.length, MIN_CHARGE);
        refuseIf(overdrawn());
        return bytes;
      },
      failed: (error) => {
        signal?.throwIfAborted();
        if (!(error instanceof UnavailableError)) return error;
        if (rememberMisses && !resting) misses.note(cid, !late);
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
    const kept = this.context.memo.get<[value: T, notes?: Notes]>(key);
    if (!kept || kept[1]?.missing.every((cid) => this.#isStillMissing(cid)) === false) return undefined;
    if (kept[1]) this.absorb(kept[1]);
    // JSON has turned `undefined` into `null`.
    return { value: (kept[0] ?? undefined) as T };
  }

  /** Does `work` once across builds. */
  async remember<T>(key: string, work: (reader: Reader) => Promise<T>): Promise<T> {
    const known = this.recall<T>(key);
    if (known) return known.value;
    const notes = emptyNotes();
    const value = await work(this.with({}, notes)).finally(() => this.absorb(notes));
    if (!notes.problems.some(({ kind }) => kind === 'unavailable'))
      this.context.memo.set(key, Object.values(notes).some((list) => list.length > 0) ? [value, notes] : [value]);
    return value;
  }

  absorb(notes: Notes): void {
    for (const problem of notes.problems) this.notes.problems.push(problem);
    for (const warning of notes.warnings) this.notes.warnings.push(warning);
    for (const cid of notes.missing) this.notes.missing.push(cid);
  }

  #isStillMissing(cid: string): boolean {
    return this.context.misses.retryAt(cid) > Date.now() && !this.context.blocks.hasLocally(CID.parse(cid));
  }
}
