import type { Content } from '../../ipfs/unixfs-write.ts';
import type { PageData } from '../page-data.ts';

export interface SiteFile {
  path: string;
  content: Content;
}

/** Some files of the site. They are made again only when `key`, which covers all that they depend on, changes. */
export interface FileJob {
  id: string;
  key: string;
  /** Set where an archive chose the paths, which must then never replace a file of the user's. */
  isAtOldUrl?: boolean;
  files(): Promise<SiteFile[]>;
}

/** A page, whose `id` is the path of its file. Its `key` leaves out the theme and the data shared by all pages. */
export interface PageJob {
  id: string;
  key: string;
  page(): Promise<PageData>;
}

export function textJob(path: string, key: string, text: () => string | Promise<string>): FileJob {
  return { id: path, key, files: async () => [{ path, content: Buffer.from(await text()) }] };
}
