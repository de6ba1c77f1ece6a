import type { Scan } from './scan.ts';
import { isFolder, type SiteTree } from './site-tree.ts';

/** What of ours was in the output folder when it was scanned. It holds until the tree is updated. */
export class OnDisk {
  readonly #scan: Scan;
  readonly #tree: SiteTree;

  constructor(scan: Scan, tree: SiteTree) {
    this.#scan = scan;
    this.#tree = tree;
  }

  get foreign(): string[] {
    return this.#scan.foreign;
  }

  /** True if every file is as the last build left it, and there is no other. */
  get isIntact(): boolean {
    return this.#scan.changed.size === 0 && this.#scan.missing.size === 0;
  }

  /** Of a file that the last build wrote. */
  isUntouched(path: string): boolean {
    return !this.#scan.changed.has(path) && !this.#scan.missing.has(path);
  }

  stampOf(path: string): string | undefined {
    const { changed, missing } = this.#scan;
    return changed.get(path) ?? (missing.has(path) ? undefined : this.#tree.find(path)?.stamp);
  }

  hasFile(path: string): boolean {
    return this.stampOf(path) !== undefined;
  }

  hasFolder(path: string): boolean {
    const { addedFolders, missing } = this.#scan;
    const known = missing.has(path) ? undefined : this.#tree.find(path);
    return addedFolders.has(path) || (known !== undefined && isFolder(known));
  }
}
