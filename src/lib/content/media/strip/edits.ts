/** From `start` the file holds `bytes`, then zeros up to `end`. Its size never changes, so offsets in it stay valid. */
export interface Edit {
  start: number;
  end: number;
  bytes: Uint8Array;
}

export const words = (list: string): Set<string> => new Set(list.trim().split(/\s+/));

/** Gives a function that takes a file's chunks in order and returns each as edited. `edits` are sorted and apart. */
export function editor(edits: Edit[]): (chunk: Uint8Array) => Uint8Array {
  let position = 0;
  let next = 0;
  return (chunk) => {
    const chunkStart = position;
    position += chunk.length;
    let edited = chunk;
    for (let edit = edits[next]; edit && edit.start < position; edit = edits[++next]) {
      // The chunk may belong to a cache of blocks.
      if (edited === chunk) edited = Buffer.from(chunk);
      const from = Math.max(edit.start, chunkStart);
      const to = Math.min(edit.end, position);
      edited.fill(0, from - chunkStart, to - chunkStart);
      edited.set(edit.bytes.subarray(from - edit.start, to - edit.start), from - chunkStart);
      if (edit.end > position) break;
    }
    return edited;
  };
}
