// Git may change the line ends of a file as it checks it out, which gives an attachment or a theme another hash.
import fs from 'node:fs';
import path from 'node:path';
import { stemOf } from '../../content/media/types.ts';
import { importFile } from '../../ipfs/unixfs-write.ts';
import { withLineEnds } from '../../support/text.ts';

const MAX_TEXT_BYTES = 2 ** 26;

export const LINE_ENDS_REMEDY =
  'Git may have changed them: clone again with --config core.autocrlf=false. If they still differ, ask the author to put "* -text" in .gitattributes, run "git add --renormalize ." and commit.';

/** Finds the line ends that each attachment had when the site was built. The site names its copy by their hash. */
export class LineEnds {
  /** The attachments that had others. */
  readonly changed: string[] = [];
  readonly #stems: Set<string | undefined>;
  readonly #scratch: string;

  constructor(siteFiles: Iterable<string>, scratch: string) {
    this.#stems = new Set(Array.from(siteFiles, (file) => /^media\/[\da-f]+/.exec(file)?.[0]));
    this.#scratch = scratch;
  }

  /** The path of a copy of `file` with the line ends that it had, or its own where the site knows of no others. */
  readonly restore = async (file: string, onDisk: string): Promise<string> => {
    if (fs.statSync(onDisk).size > MAX_TEXT_BYTES) return onDisk;
    const bytes = fs.readFileSync(onDisk);
    if (await this.#isInSite(bytes)) return onDisk;
    for (const variant of [withLineEnds(bytes, '\n'), withLineEnds(bytes, '\r\n')]) {
      if (bytes.equals(variant) || !(await this.#isInSite(variant))) continue;
      const copy = path.join(this.#scratch, String(this.changed.push(file)));
      fs.writeFileSync(copy, variant);
      return copy;
    }
    return onDisk;
  };

  async #isInSite(bytes: Uint8Array): Promise<boolean> {
    return this.#stems.has(stemOf((await importFile(bytes)).cid));
  }
}
