import { CID } from 'multiformats/cid';
import { ArchiveWriter, type ListEntry, type MarkValue } from '../../src/lib/archive/writer.ts';
import { writeCar } from '../../src/lib/ipfs/car-writer.ts';
import { type Block, keyOf, keyOfText } from '../../src/lib/ipfs/cid.ts';

export interface BlogParts {
  /** Oldest first. */
  posts?: string[];
  marks?: [item: string, mark: MarkValue][];
  idols?: { id: string; nickname?: string }[];
  profile?: object;
  uuid?: string;
  edition?: number;
  foldSize?: number;
}

/** An archive that is held in memory, for tests and benchmarks. */
export class MemoryArchive extends ArchiveWriter {
  /** By multihash, in the order written. */
  readonly blocks: Map<string, Block>;

  constructor(blocks = new Map<string, Block>()) {
    super((block) => void blocks.set(keyOf(block.cid), block));
    this.blocks = blocks;
  }

  post(title: string, content = '', fields: object = {}): Promise<string> {
    return this.json({ title, content, attachments: [], ...fields });
  }

  async blog({
    posts = [],
    marks,
    idols,
    profile = { nickname: 'Sample blog' },
    foldSize,
    ...identity
  }: BlogParts): Promise<string> {
    const entries = posts.map((cid): ListEntry => ({ type: 'ARTICLE', cid })).reverse();
    return this.root({
      ...identity,
      profile,
      posts: await this.list('posts', entries, foldSize ? (_entry, length) => length === foldSize : undefined),
      ...(marks && { marks: await this.marks(marks) }),
      ...(idols && {
        idols: await this.list(
          'idols',
          idols.map((idol) => ({ type: 'USER', ...idol })),
        ),
      }),
    });
  }

  /** Gives the block that was taken out. */
  lose(cid: string): Block {
    const block = this.blocks.get(keyOfText(cid)) as Block;
    this.blocks.delete(keyOfText(cid));
    return block;
  }

  /** Writes the blocks from number `from` on. */
  async save(file: string, root: string, from = 0): Promise<string> {
    await writeCar(file, [CID.parse(root)], [...this.blocks.values()].slice(from));
    return file;
  }
}
