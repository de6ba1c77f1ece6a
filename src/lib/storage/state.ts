import path from 'node:path';
import type * as z from 'zod';
import { pinpressError } from '../support/errors.ts';
import { readIfPresent, writeAtomically } from '../support/files.ts';
import { fingerprint } from '../support/hash.ts';
import { parseJsonOrNothing } from '../support/text.ts';
import { withLock } from './lock.ts';

const FORMAT = 1;

/** One JSON file of what cannot be rebuilt, about one `subject`. Unlike the cache, damage here is an error. */
export class StateFile<T extends object> {
  readonly path: string;
  readonly #subject: string;
  readonly #schema: z.ZodType<T>;

  /** Every field of `schema` has a default, which is the state before anything has happened. */
  constructor(dir: string, kind: string, subject: string, schema: z.ZodType<T>) {
    this.path = path.resolve(dir, `${kind}-${fingerprint(subject)}.json`);
    this.#subject = subject;
    this.#schema = schema;
  }

  read(): T {
    const bytes = readIfPresent(this.path);
    if (!bytes) return this.#schema.parse({});
    const json = parseJsonOrNothing(bytes) as { format?: unknown } | undefined;
    if (typeof json?.format === 'number' && json.format > FORMAT)
      throw pinpressError('later-format', `${this.path} was written by a later pinpress.`, 'Upgrade pinpress.', {
        file: this.path,
      });
    const state = this.#schema.safeParse(json).data;
    if (state && json?.format === FORMAT) return state;
    throw pinpressError(
      'damaged-state',
      `The state file ${this.path} is damaged.`,
      'Restore it, or delete it: pinpress then leaves the pins that it listed alone, and forgets the newest root seen.',
      { file: this.path },
    );
  }

  /** Writes only if `change` changed something. */
  update(change: (state: T) => void): Promise<void> {
    return withLock(this.path, async () => {
      const state = this.read();
      const before = JSON.stringify(state);
      change(state);
      if (JSON.stringify(state) === before) return;
      writeAtomically(this.path, `${JSON.stringify({ format: FORMAT, subject: this.#subject, ...state }, null, 2)}\n`, {
        durable: true,
      });
    });
  }
}
