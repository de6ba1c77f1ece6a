import * as z from 'zod';

const MIB = 2 ** 20;
const limit = (fallback: number, about: string) => z.int().positive().default(fallback).describe(about);

/** Guards against runaway content, each far above real use. What passes one is refused and reported. */
export const limitsSchema = z.strictObject({
  blockBytes: limit(2 * MIB, 'Size of one block.'),
  jsonBytes: limit(32 * MIB, 'Size of one list, map or article.'),
  attachmentBytes: limit(4096 * MIB, 'Size of one attachment, claimed or real.'),
  imageBytes: limit(128 * MIB, 'Size of one image that is decoded.'),
  imagePixels: limit(250_000_000, 'Pixels in one image, all frames together.'),
  fileDepth: limit(32, 'Levels of blocks in one UnixFS file.'),
  foldDepth: limit(10_000, 'Folds within folds.'),
  shardDepth: limit(64, 'Shards within shards.'),
  items: limit(2_000_000, 'Entries in one list or map, folds and shards included.'),
  attachments: limit(1000, 'Attachments and IPFS images in one article.'),
  markdownDepth: limit(40, 'Nesting of quotes, lists, emphasis and tags.'),
  markdownWork: limit(400_000_000, 'Estimated parser steps for one article.'),
  markdownGrowth: limit(32, 'Characters of HTML for each character of an article.'),
  followBytes: limit(64 * MIB, "What is read of one followed user's marks, and again of their files."),
  followTextBytes: limit(8 * MIB, "What one followed user's comments and likes add to the site's pages."),
  followComments: limit(5000, 'Comments shown from one followed user.'),
});

export type Limits = z.output<typeof limitsSchema>;

/** The limits for what other people wrote, of which the owner cannot know in advance. */
export function strangerLimits(limits: Limits): Limits {
  return {
    ...limits,
    jsonBytes: Math.min(limits.jsonBytes, Math.max(limits.followBytes / 16, 64 * 1024)),
    attachmentBytes: Math.min(limits.attachmentBytes, limits.followBytes / 4),
    attachments: Math.min(limits.attachments, 20),
    markdownWork: Math.min(limits.markdownWork, 100_000_000),
  };
}

export function pastLimit<Key extends keyof Limits>(what: string, name: Key, limits: Pick<Limits, Key>): string {
  return `${what} (limits.${name} is ${limits[name]})`;
}
