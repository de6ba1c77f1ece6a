import { MalformedError } from '../../../../support/errors.ts';
import type { EditBuffer } from '../edit-buffer.ts';

export interface Range {
  start: number;
  end: number;
}

/** A run of samples, or an item. With no `end`, it reaches to the next one. */
interface Extent {
  start: number;
  end: number | undefined;
  isKept: boolean;
}

const MAX_EXTENTS = 1_000_000;

/** Where the picture and sound lie. Whatever else the media data holds is blanked, named by a track or not. */
export class Layout {
  readonly #extents: Extent[] = [];

  add(extent: Extent): void {
    if (this.#extents.length >= MAX_EXTENTS) throw new MalformedError('it has too many parts');
    this.#extents.push(extent);
  }

  keepsAnyIn({ start, end }: Range): boolean {
    return this.#extents.some((extent) => extent.isKept && extent.start >= start && extent.start < end);
  }

  /** The parts of `areas`, which are in order, that no kept extent covers. */
  *gaps(areas: Range[]): Generator<Range> {
    const sorted = this.#extents.sort((a, b) => a.start - b.start);
    let next = 0;
    let covered = 0;
    for (const area of areas) {
      covered = Math.max(covered, area.start);
      for (let extent = sorted[next]; extent && extent.start < area.end; extent = sorted[++next]) {
        if (!extent.isKept) continue;
        if (extent.start > covered) yield { start: covered, end: extent.start };
        covered = Math.max(covered, extent.end ?? sorted[next + 1]?.start ?? area.end);
      }
      if (covered < area.end) yield { start: covered, end: area.end };
    }
  }

  blankGaps(file: EditBuffer, areas: Range[]): void {
    for (const { start, end } of this.gaps(areas)) file.overwrite(start, end);
  }
}
