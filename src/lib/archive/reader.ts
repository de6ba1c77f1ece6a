import { CID } from 'multiformats/cid';
import type { Limits } from '../config/limits.ts';
import type { GetBlock } from '../ipfs/block-store.ts';
import { asRaw } from '../ipfs/cid.ts';
import { collect, resolvePath, type SizeLimit, streamFile } from '../ipfs/unixfs-read.ts';
import { yieldToEventLoop } from '../support/concurrency.ts';
import { MalformedError, PinpressError, UnavailableError } from '../support/errors.ts';
import type { Allowance } from './allowance.ts';
import { FileRequest } from './file-request.ts';
import { Findings } from './findings.ts';
import { parseJson } from './json.ts';
import type { ReadContext, ReadPolicy } from './read-context.ts';

/** Makes a reader over the open sources. `context` is laid over the usual one. */
export type OpenReader = (context?: Partial<ReadContext>, policy?: ReadPolicy, findings?: Findings) => Reader;

/** Reads an archive's files by CID. It carries the findings and the allowance of the work that it is used for. */
export class Reader {
  readonly context: ReadContext;
  readonly findings: Findings;
  readonly #policy: ReadPolicy;

  constructor(context: ReadContext, policy: ReadPolicy = {}, findings: Findings = new Findings()) {
    this.context = context;
    this.#policy = policy;
    this.findings = findings;
  }

  get limits(): Limits {
    return this.context.limits;
  }

  /** Set where a stranger's content is read. */
  get allowance(): Allowance | undefined {
    return this.#policy.allowance;
  }

  with(policy: ReadPolicy, findings: Findings = this.findings): Reader {
    return new Reader(this.context, { ...this.#policy, ...policy }, findings);
  }

  /** True if `hide` names this file or user, which is recorded. */
  hides(key: string): boolean {
    if (!this.context.hidden.has(key)) return false;
    this.findings.hidden.push(key);
    return true;
  }

  async *stream(cid: string, sizeLimit: SizeLimit): AsyncGenerator<Uint8Array> {
    await yieldToEventLoop(this.context.signal);
    this.context.onFile?.(cid);
    const request = new FileRequest(cid, this.context, this.#policy);
    try {
      yield* streamFile(request.get, CID.parse(cid), this.limits, sizeLimit);
    } catch (error) {
      this.#rethrow(error, cid, request);
    } finally {
      await request.settle();
    }
  }

  async json(cid: string): Promise<unknown> {
    return parseJson(await collect(this.stream(cid, 'jsonBytes')));
  }

  /** The CID of the file at `path` in a directory. */
  async resolve(directory: string, path: string[]): Promise<string> {
    const request = new FileRequest(directory, this.context, this.#policy);
    // Each block on the way is named as raw, so that a backup keeps it without the directory's other files.
    const get: GetBlock = (block) => {
      this.context.onFile?.(asRaw(block));
      return request.get(block);
    };
    try {
      return (await resolvePath(get, CID.parse(directory), path)).toString();
    } catch (error) {
      const isNoSuchFile = error instanceof PinpressError && !(error instanceof UnavailableError);
      if (isNoSuchFile) throw new MalformedError(`it has no file ${path.join('/')}`);
      this.#rethrow(error, directory, request);
    }
  }

  #rethrow(error: unknown, cid: string, request: FileRequest): never {
    this.context.signal?.throwIfAborted();
    if (error instanceof UnavailableError) {
      request.recordMiss(error);
      this.findings.missing.push(cid);
    }
    throw error;
  }
}
