import * as z from 'zod';
import { parseCid } from '../ipfs/cid.ts';
import { PinpressError } from '../support/errors.ts';
import { VERSION } from '../support/installation.ts';
import { type Settings, siteSettingsOf } from '../support/settings.ts';
import type { Blog } from './load/blog.ts';

export const RECORD_FILE = 'pinpress.json';
const FORMAT = 1;

const cid = z.string().refine((text) => parseCid(text)?.toString() === text);
const headerSchema = z.object({
  generator: z.literal('pinpress'),
  format: z.int(),
  version: z.string().regex(/^[\w.+-]{1,40}$/),
});
const recordSchema = headerSchema.extend({
  root: cid,
  theme: z.string().regex(/^\w+$/).nullable(),
  /** The files that the theme added outside `assets/`, so that a later build knows them for its own. */
  themeFiles: z.array(z.string()),
  settings: z.record(z.string(), z.unknown()),
  follows: z.record(z.string(), cid),
  unavailable: z.array(cid),
  quoted: z.union([z.object({ only: z.array(cid) }), z.object({ except: z.array(cid) })]),
});

/** All that a site's bytes depend on. */
export type SiteRecord = z.output<typeof recordSchema>;

export function writeRecord(blog: Blog, settings: Settings, theme: { hash: string | null; files: string[] }): string {
  const record: SiteRecord = {
    generator: 'pinpress',
    format: FORMAT,
    version: VERSION,
    root: blog.root.cid,
    theme: theme.hash,
    themeFiles: theme.files.filter((file) => !file.startsWith('assets/')),
    settings: siteSettingsOf(settings),
    ...blog.facts,
  };
  return `${JSON.stringify(record, null, 2)}\n`;
}

function parse(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(Buffer.from(bytes).toString());
  } catch {
    return undefined;
  }
}

/** True for the record of any release, later ones included. */
export function isRecord(bytes: Uint8Array): boolean {
  return headerSchema.safeParse(parse(bytes)).success;
}

/** Of any release's record; none where the bytes are no record. */
export function themeFilesIn(bytes: Uint8Array): string[] {
  return recordSchema.pick({ themeFiles: true }).safeParse(parse(bytes)).data?.themeFiles ?? [];
}

export function readRecord(bytes: Uint8Array): SiteRecord {
  const json = parse(bytes);
  const header = headerSchema.safeParse(json).data;
  if (header && header.version !== VERSION) {
    throw new PinpressError(
      `This site was built by pinpress ${header.version}, and this is ${VERSION}.`,
      `Each version gives its own bytes: install pinpress ${header.version} to verify it.`,
    );
  }
  const record = recordSchema.safeParse(json).data;
  if (record?.format !== FORMAT)
    throw new PinpressError(
      `The site's ${RECORD_FILE} is damaged, or is not a pinpress record.`,
      'Build the site again.',
    );
  return record;
}
