import { MalformedError, pinpressError } from '../support/errors.ts';
import { readSiteIdentity, type SiteIdentity } from './moved-in.ts';
import type { Reader } from './reader.ts';
import { isNone, isObject, parseAs, profileSchema, type Ref, rootSchema, shown, toRef } from './schemas.ts';

export interface Root {
  cid: string;
  /** The owner's user id, where the client wrote it. */
  uuid: string | undefined;
  edition: number | undefined;
  nickname: string;
  introduction: string;
  site: SiteIdentity;
  icon: Ref | undefined;
  banner: Ref | undefined;
  posts: Ref | undefined;
  idols: Ref | undefined;
  marks: Ref | undefined;
}

const ROOT_FIELDS = ['profile', 'posts', 'idols', 'marks', 'uuid', 'edition'];

function parseRoot(reader: Reader, cid: string, json: unknown): Root {
  const root = parseAs(rootSchema, json);
  if (root.version && !/^v?1(\.|$)/i.test(root.version)) {
    throw pinpressError(
      'later-format',
      `The archive ${cid} has version ${shown(root.version)}, and this pinpress reads 1.x.`,
      'Upgrade pinpress, or name an older root.',
      { file: cid },
    );
  }
  const fields = Object.keys(json as object);
  // An article or a list would otherwise pass for an empty blog, and replace a full one.
  const isNewUser = fields.every((field) => field === 'version');
  const hasRootFields = ROOT_FIELDS.some((field) => fields.includes(field));
  const isPostList = Array.isArray(root.posts);
  if (isPostList || !(isNewUser || hasRootFields)) {
    throw new MalformedError('it has no profile, and no CID of a post list');
  }
  if (!isNone(root.profile) && !isObject(root.profile))
    reader.findings.malformed(cid, 'The profile was skipped: it is not a JSON object');
  const profile = profileSchema.parse(isObject(root.profile) ? root.profile : {});
  const link = (field: string, value: unknown): Ref | undefined => {
    const ref = toRef(value);
    if (!ref && !isNone(value))
      reader.findings.malformed(cid, `The root's ${field} was skipped: ${shown(value)} is not a CID`);
    return ref;
  };
  return {
    cid,
    uuid: root.uuid || undefined,
    edition: root.edition,
    nickname: profile.nickname,
    introduction: profile.brief_introduction.trim(),
    site: readSiteIdentity(root.site, (message) => reader.findings.malformed(cid, message)),
    icon: link('icon', profile.icon_cid),
    banner: link('banner', profile.banner_cid),
    posts: link('post list', root.posts),
    idols: link('following list', root.idols),
    marks: link('marks', root.marks),
  };
}

/** Reads an archive's root. Nothing can be built without the root, so any fault in it is thrown. */
export async function readRoot(reader: Reader, cid: string): Promise<Root> {
  try {
    return parseRoot(reader, cid, await reader.json(cid));
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    throw pinpressError(
      'not-an-archive',
      `${cid} is not the root of a People Post archive: ${error.message}.`,
      'Give the CID of the JSON file that holds "profile" and "posts".',
      { file: cid },
    );
  }
}
