import { canonicalId } from '../../ipfs/peer-id.ts';

/** What tells the owner's articles from other people's, including articles that the owner has deleted. */
export interface Owner {
  /** The ids that the owner's articles name as their author, in canonical form. */
  ids: string[];
  hasArticles: boolean;
  /** Every article of the owner's names its author, so one that names none is someone else's. */
  isAlwaysNamed: boolean;
}

/** `authorIds` are the `owner_id` of each of the owner's posts and comments, empty where there is none. */
export function identifyOwner(uuid: string | undefined, authorIds: string[]): Owner {
  const distinct = new Set(authorIds);
  const named = [...distinct].filter(Boolean).map(canonicalId);
  const rootIds = uuid ? [canonicalId(uuid)] : [];
  // Where the root's id is the one in use, any other is that of someone whose article the owner shared.
  const usesRootId = rootIds.some((id) => named.includes(id));
  return {
    ids: usesRootId ? rootIds : [...rootIds, ...named].sort(),
    hasArticles: distinct.size > 0,
    isAlwaysNamed: distinct.size > 0 && !distinct.has(''),
  };
}

/** Whose an article is, by the canonical id of its author. */
export function authorshipOf(owner: Owner, authorId: string): 'owner' | 'other' | 'unknown' {
  if (!authorId) return owner.isAlwaysNamed ? 'other' : 'unknown';
  if (owner.ids.includes(authorId)) return 'owner';
  return owner.ids.length > 0 || owner.hasArticles ? 'other' : 'unknown';
}
