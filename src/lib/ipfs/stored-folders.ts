import type { Store } from '../storage/store.ts';
import { groupBy } from '../support/collections.ts';
import { shardName } from './unixfs-tree.ts';
import {
  type Entry,
  importDirectory,
  importShard,
  importSlot,
  type Link,
  needsShards,
  plainBytes,
  slotOf,
} from './unixfs-write.ts';

interface Shards {
  /** The `plainBytes` of all the folder's entries. */
  bytes: number;
  /** What the top shard holds, by the slot's number. */
  slots: [slot: number, entry: Entry][];
}

/** A plain folder, or one slot of a sharded one, is a list of entries. */
type Stored<T> = T[] | Shards;

/** An entry to put in a folder, or nothing to take that name out. */
export type Edits<T> = Map<string, T | undefined>;

const slotKey = (folder: string, slot: number): string => `${folder}\0${slot}`;

function edited<T extends Entry>(entries: T[], edits: Edits<T>): T[] {
  const kept = entries.filter(({ name }) => !edits.has(name));
  return [...kept, ...[...edits.values()].filter((entry) => entry !== undefined)];
}

/** The entries of UnixFS folders, by path. An edit to a sharded folder reads and encodes only the slots that it touches. */
export class StoredFolders<T extends Entry> {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  entries(folder: string): T[] {
    const stored = this.#store.get<Stored<T>>(folder) ?? [];
    return Array.isArray(stored) ? stored : stored.slots.flatMap(([slot]) => this.#inSlot(folder, slot));
  }

  /** The list in which `name` would be. It is the same array until the folder is edited. */
  entriesNear(folder: string, name: string): T[] | undefined {
    const stored = this.#store.get<Stored<T>>(folder);
    return !stored || Array.isArray(stored) ? stored : this.#inSlot(folder, slotOf(name));
  }

  /** The shards right below a folder's top one, by their `shardName`. */
  shards(folder: string): [name: string, link: Link][] {
    const stored = this.#store.get<Stored<T>>(folder) ?? [];
    if (Array.isArray(stored)) return [];
    return stored.slots.flatMap(([slot, { link }]): [string, Link][] => {
      const entries = this.#inSlot(folder, slot);
      return entries.length > 1 ? [[shardName(entries), link]] : [];
    });
  }

  /** Gives the folder's new link, or nothing if it is now empty. */
  edit(folder: string, edits: Edits<T>): Link | undefined {
    const stored = this.#store.get<Stored<T>>(folder) ?? [];
    if (!Array.isArray(stored)) return this.#editShards(folder, stored, edits);
    const entries = edited(stored, edits);
    if (!needsShards(plainBytes(entries))) return this.#setPlain(folder, entries);
    return this.#editShards(folder, { bytes: 0, slots: [] }, new Map(entries.map((entry) => [entry.name, entry])));
  }

  #inSlot(folder: string, slot: number): T[] {
    return this.#store.get<T[]>(slotKey(folder, slot)) ?? [];
  }

  #setPlain(folder: string, entries: T[]): Link | undefined {
    if (entries.length === 0) {
      this.#store.delete(folder);
      return undefined;
    }
    this.#store.set(folder, entries);
    return importDirectory(entries);
  }

  #editShards(folder: string, shards: Shards, edits: Edits<T>): Link | undefined {
    const slots = new Map(shards.slots);
    let { bytes } = shards;
    for (const [slot, inSlot] of groupBy(Array.from(edits, (edit) => [slotOf(edit[0]), edit]))) {
      const before = this.#inSlot(folder, slot);
      const after = edited(before, new Map(inSlot));
      bytes += plainBytes(after) - plainBytes(before);
      if (after.length === 0) {
        slots.delete(slot);
        this.#store.delete(slotKey(folder, slot));
      } else {
        slots.set(slot, importSlot(slot, after));
        this.#store.set(slotKey(folder, slot), after);
      }
    }
    this.#store.set(folder, { bytes, slots: [...slots] });
    if (needsShards(bytes)) return importShard([...slots.values()]);

    const entries = this.entries(folder);
    for (const slot of slots.keys()) this.#store.delete(slotKey(folder, slot));
    return this.#setPlain(folder, entries);
  }
}
