// How a site differs from its rebuilt self, and which of the differences another machine may have made.
import fs from 'node:fs';
import path from 'node:path';
import { identify, NEVER_A_PAGE, SNIFF_BYTES } from '../../content/media/file-kind.ts';
import { isRendition } from '../../content/media/types.ts';
import { collect } from '../../ipfs/unixfs-read.ts';
import { type Content, importFile } from '../../ipfs/unixfs-write.ts';
import { groupBy } from '../../support/collections.ts';
import { mapParallel } from '../../support/concurrency.ts';
import { isSystemFile } from '../../support/file-names.ts';
import { compareText } from '../../support/text.ts';
import { ASSETS_DIR } from '../theme/theme.ts';
import type { Rebuilt } from './replay.ts';
import type { SubjectFile, SubjectFiles } from './subject.ts';

export interface Difference {
  path: string;
  kind: 'changed' | 'missing' | 'extra';
  /** Set where an honest build on another machine may differ so. `theme` includes pages that only name other assets. */
  cause?: 'rendition' | 'theme';
}

export interface Comparison {
  differences: Difference[];
  /** Files that a system added, such as `Thumbs.db`. */
  ignored: string[];
}

const FILES_AT_ONCE = 8;
/** Such a name is cut out of pages before they are compared, so it must not be able to hold markup. */
const ASSET_NAME = new RegExp(`^${ASSETS_DIR}/[^/"'<>]+$`);
/** The site is a stranger's, so no more than this of a page or a stylesheet is held in memory. */
const MAX_TEXT_BYTES = 2 ** 26;

/** Gives a name that a disk stored in NFD the spelling that the build gave it. */
function respelt(files: SubjectFiles, { links }: Rebuilt): SubjectFiles {
  const absent = [...links.keys()].filter((file) => !files.has(file));
  const spellings = new Map(absent.map((file) => [file.normalize('NFD'), file]));
  return new Map(
    Array.from(files, ([name, file]) => {
      const form = name.normalize('NFD');
      const spelling = links.has(name) ? undefined : spellings.get(form);
      // A second spelling of one name is an extra file.
      if (spelling) spellings.delete(form);
      return [spelling ?? name, file];
    }),
  );
}

/** A system makes no folder for such a file. And a gateway would serve markup as a page, whatever its name. */
async function isHarmlessSystemFile(name: string, file: SubjectFile, { dir }: Rebuilt): Promise<boolean> {
  const folder = path.join(dir, path.posix.dirname(name).normalize('NFC'));
  if (!isSystemFile(path.posix.basename(name)) || !fs.existsSync(folder)) return false;
  return (await identify(await collect(file.content(), SNIFF_BYTES), '')).servedAs !== NEVER_A_PAGE;
}

async function kindOf(
  name: string,
  files: SubjectFiles,
  rebuilt: Rebuilt,
): Promise<Difference['kind'] | 'same' | 'ignored'> {
  const expected = rebuilt.links.get(name);
  const actual = files.get(name);
  if (!actual) return 'missing';
  if (!expected) return (await isHarmlessSystemFile(name, actual, rebuilt)) ? 'ignored' : 'extra';
  // Another CID may be the same bytes, cut into other chunks.
  const isSame = actual.cid === expected.cid || (await importFile(actual.content())).cid === expected.cid;
  return isSame ? 'same' : 'changed';
}

/** A compiled asset is named by its hash, so one that differs is usually missing, with an extra one in its place. */
function amongAssets(differences: Difference[], { compiledAssets }: Rebuilt): Difference[] {
  const inAssets = differences.filter(({ path: file, kind }) =>
    kind === 'extra' ? ASSET_NAME.test(file) : compiledAssets.includes(file),
  );
  const byExtension = groupBy(inAssets.map((difference) => [path.posix.extname(difference.path), difference]));
  return [...byExtension.values()].flatMap((group) => {
    const ofKind = (wanted: Difference['kind']): Difference[] => group.filter(({ kind }) => kind === wanted);
    return ofKind('extra').length === ofKind('missing').length ? group : ofKind('changed');
  });
}

/** Gives a function that reads a page of one site, less all that it takes from these assets. */
async function withoutAssets(
  assets: Difference[],
  open: (file: string) => Content,
): Promise<(page: string) => Promise<string>> {
  const read = async (file: string): Promise<string> =>
    Buffer.from(await collect(open(file), MAX_TEXT_BYTES)).toString('latin1');
  const names = assets.map((asset) => asset.path);
  // The 404 page holds the stylesheets themselves.
  const texts = await Promise.all(names.filter((name) => name.endsWith('.css')).map(read));
  const stylesheets = texts.filter((css) => !/<\/style/i.test(css));
  return async (page) => {
    let html = await read(page);
    for (const css of stylesheets) html = html.replaceAll(`<style>${css}</style>`, '<style></style>');
    for (const name of names)
      html = html.replaceAll(Buffer.from(name).toString('latin1'), `*${path.posix.extname(name)}`);
    return html;
  };
}

/** The differences in a user's compiled theme, and in the pages that differ only because of them. */
async function causedByTheme(differences: Difference[], files: SubjectFiles, rebuilt: Rebuilt): Promise<Difference[]> {
  const assets = amongAssets(differences, rebuilt);
  if (assets.length === 0) return [];
  const except = (other: Difference['kind']): Difference[] => assets.filter(({ kind }) => kind !== other);
  const actual = await withoutAssets(except('missing'), (file) => (files.get(file) as SubjectFile).content());
  const expected = await withoutAssets(except('extra'), (file) => fs.readFileSync(path.join(rebuilt.dir, file)));
  const pages = differences.filter((difference) => difference.kind === 'changed' && difference.path.endsWith('.html'));
  const areAlike = await mapParallel(
    pages,
    FILES_AT_ONCE,
    async (page) => (await actual(page.path)) === (await expected(page.path)),
  );
  return [...assets, ...pages.filter((_page, index) => areAlike[index])];
}

/** Compares bytes, file by file. A picture is never judged by its looks. */
export async function compareSites(found: SubjectFiles, rebuilt: Rebuilt): Promise<Comparison> {
  const files = respelt(found, rebuilt);
  const names = [...new Set([...rebuilt.links.keys(), ...files.keys()])].sort(compareText);
  const kinds = await mapParallel(names, FILES_AT_ONCE, (name) => kindOf(name, files, rebuilt));
  const differences = kinds.flatMap((kind, index): Difference[] =>
    kind === 'same' || kind === 'ignored' ? [] : [{ path: names[index] as string, kind }],
  );
  for (const difference of differences)
    if (difference.kind === 'changed' && isRendition(difference.path)) difference.cause = 'rendition';
  for (const difference of await causedByTheme(differences, files, rebuilt)) difference.cause = 'theme';
  return { differences, ignored: names.filter((_name, index) => kinds[index] === 'ignored') };
}
