import fs from 'node:fs';
import path from 'node:path';
import type { CID } from 'multiformats/cid';
import type { Limits } from '../../config/limits.ts';
import type { GetBlock } from '../../ipfs/block-store.ts';
import { collect, listTree, resolvePath, streamFile } from '../../ipfs/unixfs-read.ts';
import type { Content } from '../../ipfs/unixfs-write.ts';
import { MAX_RECORD_BYTES, RECORD_FILE, themeFilesIn } from '../../site/record.ts';
import { pinpressError } from '../../support/errors.ts';
import { listFiles, WELL_KNOWN } from '../../support/files.ts';

/** A file's bytes, and its CID where that is known without them. */
export interface SubjectFile {
  cid?: string;
  content(): Content;
}

export type SubjectFiles = Map<string, SubjectFile>;

/** A site to check, in a folder or on IPFS. */
export interface Subject {
  cid?: string;
  record: Uint8Array;
  files(): Promise<SubjectFiles>;
}

export function siteInFolder(dir: string): Subject {
  const record = path.join(dir, RECORD_FILE);
  const stat = fs.lstatSync(record, { throwIfNoEntry: false });
  if (!stat?.isFile() || stat.size > MAX_RECORD_BYTES)
    throw pinpressError(
      'not-a-site',
      `${dir} has no ${RECORD_FILE}, so it is not a pinpress site.`,
      'Give the folder that a build wrote.',
      { file: dir },
    );
  // A link could lead anywhere on this machine, so it is never followed; it counts as an empty file.
  const content = (file: string) => (): Content =>
    fs.lstatSync(file).isFile() ? fs.createReadStream(file) : new Uint8Array();
  const bytes = fs.readFileSync(record);
  if (bytes.includes('\r\n'))
    throw pinpressError(
      'line-ends-changed',
      `The line ends in ${dir} were changed after it was built, so it cannot be compared.`,
      'Git may have changed them: clone again with --config core.autocrlf=false, or verify the site by its CID.',
      { file: dir },
    );
  // Unless the theme brought it, this folder is the user's, like any other dot file.
  const hasWellKnown = themeFilesIn(bytes).some((file) => file.split('/').includes(WELL_KNOWN));
  const isUsers = (name: string): boolean => name === WELL_KNOWN && !hasWellKnown;
  return {
    record: bytes,
    files: async () =>
      new Map(listFiles(dir, isUsers).map((file) => [file, { content: content(path.join(dir, file)) }])),
  };
}

export async function siteOnIpfs(get: GetBlock, root: CID, limits: Limits): Promise<Subject> {
  const record = await collect(streamFile(get, await resolvePath(get, root, [RECORD_FILE]), limits, 'jsonBytes'));
  const describe = (cid: CID) => ({
    cid: cid.toString(),
    content: () => streamFile(get, cid, limits, 'attachmentBytes'),
  });
  const files: Subject['files'] = async () => {
    const tree = await listTree(get, root, limits);
    return new Map([...tree].map(([file, cid]) => [file, describe(cid)]));
  };
  return { cid: root.toString(), record, files };
}
