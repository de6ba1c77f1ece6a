import type { FindingLists } from '../../archive/findings.ts';
import type { Root } from '../../archive/root.ts';

/** For each followed user, the roots to try: the current one, then the last one that was read whole. */
export type FollowRoots = ReadonlyMap<string, string[]>;

/** Which archives a site is built from, and what of them is left out. */
export interface SiteRoots {
  root: Root;
  /** Faults in the root itself. */
  rootFindings: FindingLists;
  follows: FollowRoots;
  /** The `hide` setting, with CIDs in place of posts' URLs and slugs. */
  hide: string[];
}

/** Roots that are already decided, with none to fall back to. */
export function fixedRoots(roots: Record<string, string>): FollowRoots {
  return new Map(Object.entries(roots).map(([id, root]) => [id, [root]]));
}
