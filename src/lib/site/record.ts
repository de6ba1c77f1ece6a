import * as z from 'zod';
import { VERSION } from '../config/installation.ts';
import { type Settings, siteSettingsOf } from '../config/settings.ts';
import { parseCid } from '../ipfs/cid.ts';
import { pinpressError } from '../support/errors.ts';
import { parseJsonOrNothing } from '../support/text.ts';
import type { Blog } from './load/blog.ts';
import { pathDigests } from './site-paths.ts';

export const RECORD_FILE = 'pinpress.json';
export const MAX_RECORD_BYTES = 2 ** 27;
const FORMAT = 1;

/** The commit of each earlier release. pinpress is in no registry, so its name alone would fetch somebody else's code. */
const RELEASES = new Map([
  ['0.1.0', 'cf3eb3e'],
  ['0.2.0', 'e225ae1'],
]);

/** Their search index follows the order in which the author's disk listed a folder. */
const INDEXED_IN_DISK_ORDER = ['0.1.0', '0.2.0'];

const cid = z.string().refine((text) => parseCid(text)?.toString() === text);
const version = z.string().regex(/^[\w.+-]{1,40}$/);
const hash = z.string().regex(/^\w+$/);
const headerSchema = z.object({
  generator: z.literal('pinpress'),
  format: z.int(),
  version,
});
const recordSchema = headerSchema.extend({
  root: cid,
  /** None for the built-in theme. */
  theme: hash.nullable(),
  /** The hash that a user's theme would have with Unix line ends. */
  themeWithLf: hash.optional(),
  /** The versions of the packages that compiled it. */
  themeTools: z.record(z.string(), version).optional(),
  /** The files that the theme added outside `assets/`, so that a later build knows them for its own. */
  themeFiles: z.array(z.string()),
  /** Likewise for the files and folders at old URLs, each by its `pathDigest`. */
  oldPaths: z.array(z.string()).optional(),
  settings: z.record(z.string(), z.unknown()),
  follows: z.record(z.string(), cid),
  followGaps: z.record(z.string(), z.object({ unavailable: z.array(cid), filesEndAt: z.int().optional() })).default({}),
  unavailable: z.array(cid),
  quoted: z.union([z.object({ only: z.array(cid) }), z.object({ except: z.array(cid) })]),
});

/** All that a site's bytes depend on. */
export type SiteRecord = z.output<typeof recordSchema>;

export type ThemeFacts = Pick<SiteRecord, 'theme' | 'themeWithLf' | 'themeTools'>;

/** The text of `pinpress.json`, from which anyone can build the same site again. */
export function writeRecord(
  blog: Blog,
  settings: Settings,
  theme: { facts: ThemeFacts; files: string[] },
  oldFiles: string[],
): string {
  const oldPaths = pathDigests(oldFiles);
  const record: SiteRecord = {
    generator: 'pinpress',
    format: FORMAT,
    version: VERSION,
    root: blog.root.cid,
    ...theme.facts,
    themeFiles: theme.files.filter((file) => !file.startsWith('assets/')),
    oldPaths: oldPaths.length > 0 ? oldPaths : undefined,
    settings: siteSettingsOf(settings),
    ...blog.facts,
  };
  return `${JSON.stringify(record, null, 2)}\n`;
}

/** True for the record of any release, later ones included. */
export function isRecord(bytes: Uint8Array): boolean {
  return headerSchema.safeParse(parseJsonOrNothing(bytes)).success;
}

/** Of any release's record; none where the bytes are no record. */
export function themeFilesIn(bytes: Uint8Array): string[] {
  return addedPathsIn(bytes)?.themeFiles ?? [];
}

/** What any release's record lists as its own beyond the usual names; nothing where the bytes are no record. */
export function addedPathsIn(bytes: Uint8Array): Pick<SiteRecord, 'themeFiles' | 'oldPaths'> | undefined {
  return recordSchema.pick({ themeFiles: true, oldPaths: true }).safeParse(parseJsonOrNothing(bytes)).data;
}

function howToGet(version: string): string {
  const opening = `Each version gives its own bytes: install pinpress ${version} to verify it.`;
  const commit = RELEASES.get(version);
  if (!commit)
    return `${opening} It is no earlier release, so update your clone of pinpress, and verify again:
  git pull && npm install --global --install-links .`;
  const folder = `../pinpress-${version}`;
  const caveat = INDEXED_IN_DISK_ORDER.includes(version)
    ? `\nThe search index of ${version} cannot be reproduced on another disk, so differences in pagefind/ alone do not show that the site was altered.`
    : '';
  return `${opening} In a clone of pinpress, run:
  git worktree add --detach ${folder} ${commit} && npm ci --prefix ${folder}
  node ${folder}/bin/pinpress.js verify SITE --from SOURCE
Stay in the clone for that: an earlier version may obey a settings file that it finds inside the site.${caveat}`;
}

/** Parses a record of this version. For any other, the error says how to get that version. */
export function readRecord(bytes: Uint8Array): SiteRecord {
  const json = parseJsonOrNothing(bytes);
  const header = headerSchema.safeParse(json).data;
  if (header && header.version !== VERSION) {
    throw pinpressError(
      'other-version',
      `This site was built by pinpress ${header.version}, and this is ${VERSION}.`,
      howToGet(header.version),
      { file: RECORD_FILE },
    );
  }
  const record = recordSchema.safeParse(json).data;
  if (record?.format !== FORMAT)
    throw pinpressError(
      'bad-record',
      `The site's ${RECORD_FILE} is damaged, or is not a pinpress record.`,
      'Build the site again.',
      { file: RECORD_FILE },
    );
  return record;
}
