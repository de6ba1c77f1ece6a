import { ancestorsOf } from '../../ipfs/unixfs-tree.ts';
import type { Link } from '../../ipfs/unixfs-write.ts';
import { UsageError } from '../../support/errors.ts';

export interface OutputFile extends Link {
  path: string;
  /** Tells whether the file has been touched since; see `stampOf`. */
  stamp: string;
}

export interface JobResult {
  key: string;
  files: OutputFile[];
}

/** By the job's id. */
export type JobResults = Map<string, JobResult>;

/** What a build wrote, so that the next one can tell what to skip. */
export interface Manifest {
  jobs: JobResults;
  /** The site's folders. */
  nodes: Map<string, Link>;
}

/** Every file of the jobs, by its path. */
export function linksOf(jobs: JobResults): Map<string, Link> {
  const links = new Map<string, Link>();
  for (const { files } of jobs.values()) {
    for (const { path, cid, size } of files) {
      if (links.has(path))
        throw new UsageError(
          `The theme's public/${path} would replace a file of the site.`,
          'Rename it, or remove it from the theme.',
        );
      links.set(path, { cid, size });
    }
  }
  return links;
}

/** The folders that need not be encoded again: those with no job beneath them that ran, or is gone. */
export function unchangedFolders(previous: Manifest, current: JobResults): Map<string, Link> {
  const folders = new Map(previous.nodes);
  const forgetFoldersOf = ({ files }: JobResult): void => {
    for (const { path } of files) {
      for (const folder of ancestorsOf(path)) folders.delete(folder);
    }
  };
  // A job that was skipped has the same result object in both.
  for (const [id, result] of previous.jobs) {
    if (current.get(id) !== result) forgetFoldersOf(result);
  }
  for (const [id, result] of current) {
    if (previous.jobs.get(id) !== result) forgetFoldersOf(result);
  }
  return folders;
}
