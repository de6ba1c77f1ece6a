import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { promisify } from 'node:util';
import type { Cache, NamedBytes } from '../../support/cache.ts';
import { breathe } from '../../support/concurrency.ts';
import { errorCode, PinpressError } from '../../support/errors.ts';
import { listFiles } from '../../support/files.ts';
import { PACKAGE_DIR } from '../../support/installation.ts';

export interface SearchDocument {
  /** Comes back as the result's URL. */
  name: string;
  html: string;
}

/** A result costs its whole group to download, and each group is a file. */
const POSTS_PER_FRAGMENT = 8;

function binary(): string {
  const name =
    process.platform === 'win32'
      ? `windows-${process.arch}/bin/pagefind_extended.exe`
      : `${process.platform}-${process.arch}/bin/pagefind_extended`;
  const ours = createRequire(path.join(PACKAGE_DIR, 'index.js'));
  try {
    const wrapper = ours.resolve
      .paths('pagefind')
      ?.map((dir) => path.join(dir, 'pagefind'))
      .find((dir) => fs.existsSync(dir));
    return createRequire(path.join(fs.realpathSync(wrapper ?? ''), 'index.js')).resolve(`@pagefind/${name}`);
  } catch {
    throw new PinpressError(
      `Pagefind is not installed for ${process.platform} on ${process.arch}.`,
      'Install pinpress again without --omit=optional.',
    );
  }
}

/** Runs the binary itself: the Node API has one indexer per process, and segments are indexed side by side. */
export function runPagefind(
  cache: Cache,
  documents: AsyncIterable<SearchDocument> | SearchDocument[],
  keep: RegExp,
  signal?: AbortSignal,
): Promise<NamedBytes[]> {
  return cache.scratch(async (dir) => {
    const out = path.join(dir, 'index');
    fs.mkdirSync(path.join(dir, 'site'));
    let count = 0;
    for await (const { name, html } of documents) {
      await breathe(signal);
      fs.writeFileSync(path.join(dir, 'site', name), html);
      count++;
    }
    const flags = ['--site=site', '--output-path=index', '--force-language=en', '--include-characters=_+#', '--silent'];
    try {
      // With no environment and in an empty folder, it finds no settings of the user's.
      await promisify(execFile)(binary(), [...flags, `--max-fragments=${Math.ceil(count / POSTS_PER_FRAGMENT)}`], {
        cwd: dir,
        env: {},
        signal,
      });
    } catch (error) {
      if (error instanceof PinpressError || signal?.aborted) throw error;
      const { stderr, signal: killedBy } = error as { stderr?: string; signal?: string };
      throw new PinpressError(
        `Pagefind failed: ${stderr?.trim().slice(-500) || killedBy || errorCode(error)}`,
        `Check that there is free memory, and free space in ${cache.dir}.`,
      );
    }
    return listFiles(out)
      .filter((file) => keep.test(file))
      .map((file) => ({ path: file, content: fs.readFileSync(path.join(out, file)) }));
  });
}
