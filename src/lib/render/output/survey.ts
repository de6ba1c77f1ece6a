import fs from 'node:fs';
import { pathDigests } from '../../site/site-paths.ts';
import { Cache } from '../../storage/cache.ts';
import { type Editions, Shelf } from '../../storage/shelf.ts';
import { type AddedPaths, type Scan, scanOutput, stampOf } from './scan.ts';
import { SiteTree } from './site-tree.ts';

/** Plain data, so that it can be sent to a thread. */
export interface SurveyOrder {
  dir: string;
  /** None where the site's record is lost. */
  added: AddedPaths | undefined;
  shelf: { cacheDir: string; name: string; editions: Editions };
}

export interface Survey {
  /** If not, the scan is that of a folder of which nothing is remembered. */
  isShelfWhole: boolean;
  scan: Scan;
}

/** Stands in for a lost record: the last build's files that nobody has written since are ours. */
function untouchedPaths(dir: string, tree: SiteTree): AddedPaths {
  const untouched: string[] = [];
  tree.walk((path, { stamp }) => {
    if (stamp && fs.existsSync(`${dir}/${path}`) && stampOf(`${dir}/${path}`) === stamp) untouched.push(path);
  });
  return { themeFiles: [], oldPaths: pathDigests(untouched) };
}

/** Checks all that the last build left, in the cache and in the output folder. */
export function survey({ dir, added, shelf: { cacheDir, name, editions } }: SurveyOrder): Survey {
  const cache = new Cache(cacheDir);
  const shelf = new Shelf(cache, name, editions);
  const isShelfWhole = shelf.isWhole();
  const tree = new SiteTree(isShelfWhole ? shelf : new Shelf(cache, name));
  return { isShelfWhole, scan: scanOutput(dir, added ?? untouchedPaths(dir, tree), tree) };
}
