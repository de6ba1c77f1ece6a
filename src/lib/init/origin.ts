import fs from 'node:fs';
import path from 'node:path';
import type { SettingsInput } from '../config/settings.ts';
import { parseSource } from '../names/source.ts';
import { pinpressError, usageError } from '../support/errors.ts';
import type { InitRequest } from './request.ts';
import { findWriting, type Writing } from './writing.ts';

/** Where a blog's posts come from. A `source` that is a path starts from the working folder. */
export type Origin =
  { kind: 'new' | 'archive'; source: string } | { kind: 'folder'; source: string; writing?: Writing };

/** A folder of their own, so that nothing else in the blog's folder is published by accident. */
const POSTS_FOLDER = 'posts';

export async function originAt(source: string): Promise<Origin> {
  if (parseSource(source).kind !== 'folder') return { kind: 'archive', source };
  if (fs.statSync(source).isFile()) return { kind: 'folder', source };
  const writing = await findWriting(source);
  if (writing) return { kind: 'folder', source, writing };
  throw usageError(
    'no-posts',
    `${source} holds no Markdown posts.`,
    'Name the folder of your blog, or start a new one.',
    { file: source },
  );
}

async function newOrigin(dir: string): Promise<Origin> {
  const source = path.join(dir, POSTS_FOLDER);
  // They may have been published, and a new blog's id would make each look new to subscribers.
  if (await findWriting(source))
    throw pinpressError(
      'folder-in-use',
      `${source} already holds posts.`,
      'Choose another folder, or set these up with --source.',
      { file: source },
    );
  return { kind: 'new', source };
}

/** The source that was named, else that of the `saved` settings, else the folder's own writing, else a new blog. */
export async function findOrigin({ dir, settings, isNew }: InitRequest, saved: SettingsInput): Promise<Origin> {
  if (isNew) return newOrigin(dir);
  if (settings.source) return originAt(settings.source);
  if (saved.source) return { kind: isFolder(saved.source) ? 'folder' : 'archive', source: saved.source };
  const writing = await findWriting(dir);
  return writing ? { kind: 'folder', source: dir, writing } : newOrigin(dir);
}

const isFolder = (file: string): boolean => fs.existsSync(file) && parseSource(file).kind === 'folder';
