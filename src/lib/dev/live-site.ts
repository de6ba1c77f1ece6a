import { errorCode } from '../support/errors.ts';
import { remove } from '../support/files.ts';
import { fingerprint } from '../support/hash.ts';
import type { ServedSite } from './server.ts';
import { faultOf, type Status } from './status.ts';
import { Turns } from './turns.ts';
import { type Inputs, Watcher } from './watcher.ts';

export interface BuildRequest {
  withSearch: boolean;
  /** No build has succeeded yet. */
  isFirst: boolean;
  /** To be awaited before the inputs are read. */
  watch(inputs: Inputs): Promise<void>;
}

export interface Made extends Status {
  dir: string;
  posts: number;
}

/** The end of a build that changed what the browser shows. */
export type Update = { status: Status; milliseconds: number } & ({ posts: number } | { error: unknown });

/** A site that is built again whenever its inputs change. After a failure, the last good pages stay. */
export class LiveSite implements ServedSite {
  status: Status = { edition: '', faults: [], warnings: [] };
  dir: string | undefined;
  readonly #build: (request: BuildRequest) => Promise<Made>;
  readonly #onUpdate: (update: Update) => void;
  readonly #turns = new Turns(() => this.#rebuild());
  readonly #watcher = new Watcher(() => this.#turns.soon());
  #firstBuild: Promise<void> | undefined;
  #hasFailed = false;
  #search: 'absent' | 'wanted' | 'ready' = 'absent';

  constructor(build: (request: BuildRequest) => Promise<Made>, onUpdate: (update: Update) => void) {
    this.#build = build;
    this.#onUpdate = onUpdate;
  }

  async prepare(need: 'page' | 'search' | 'file'): Promise<void> {
    this.#firstBuild ??= this.#turns.now();
    await this.#firstBuild;
    // A fault that no file mends, such as a source that did not answer, is tried again when a page is loaded.
    if (need === 'page' && this.#hasFailed) this.#turns.soon();
    if (need !== 'search' || this.#search === 'ready') return;
    this.#search = 'wanted';
    await this.#turns.now();
  }

  async close(): Promise<void> {
    await this.#turns.stop();
    await this.#watcher.close();
    if (this.dir) remove(this.dir);
  }

  async #rebuild(): Promise<void> {
    const startedAt = performance.now();
    const withSearch = this.#search === 'wanted';
    if (!withSearch) this.#search = 'absent';
    let unwatched: string[] = [];
    const watch = async (inputs: Inputs): Promise<void> => {
      unwatched = (await this.#watcher.follow(inputs)).map(({ message }) => message);
    };
    try {
      const { dir, posts, edition, faults, warnings } = await this.#build({ withSearch, isFirst: !this.dir, watch });
      if (this.dir && this.dir !== dir) remove(this.dir);
      this.dir = dir;
      this.#hasFailed = false;
      if (withSearch) this.#search = 'ready';
      this.#show({ edition, faults, warnings: [...unwatched, ...warnings] }, { posts }, startedAt);
    } catch (error) {
      this.#hasFailed = true;
      if (withSearch) this.#search = 'absent';
      // A file went away under the build, and the next one will do without it.
      if (this.#turns.isDue && errorCode(error) === 'ENOENT') return;
      this.#show({ edition: this.status.edition, faults: [faultOf(error)], warnings: unwatched }, { error }, startedAt);
    }
  }

  #show(status: Status, outcome: { posts: number } | { error: unknown }, startedAt: number): void {
    // Saying nothing also keeps a log file in the blog's folder from causing builds without end.
    if (fingerprint(status) === fingerprint(this.status)) return;
    this.status = status;
    this.#onUpdate({ status, milliseconds: Math.round(performance.now() - startedAt), ...outcome });
  }
}
