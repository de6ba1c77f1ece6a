import type { Content } from '../../ipfs/unixfs-write.ts';
import type { PageData, SiteData } from '../page-data.ts';

export interface SiteFile {
  path: string;
  content: Content;
}

/** Work that is done again only when `key`, which covers all that it depends on, changes. */
export interface Job {
  id: string;
  key: string;
}

/** Jobs that are skipped together. Its `key` covers the id and key of each. */
export interface JobBatch<T extends Job> extends Job {
  jobs(): T[];
}

/** Some files of the site. */
export interface FileJob extends Job {
  /** Set where an archive chose the paths, which must then never replace a file of the user's. */
  isAtOldUrl?: boolean;
  files(): Promise<SiteFile[]>;
}

/** A page, whose `id` is the path of its file. Its `key` leaves out the theme and the data shared by all pages. */
export interface PageJob extends Job {
  /** The site as this page shows it. */
  site: SiteData;
  page(): Promise<PageData>;
}

export function textJob(path: string, key: string, text: () => string | Promise<string>): FileJob {
  return { id: path, key, files: async () => [{ path, content: Buffer.from(await text()) }] };
}
