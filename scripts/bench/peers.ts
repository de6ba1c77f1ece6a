// Hugo and Eleventy with a bare template, each followed by Pagefind.
import path from 'node:path';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { remove, writeAtomically } from '../../src/lib/support/files.ts';
import { findTool } from '../rig/tools.js';
import { measure, type Run } from './measure.ts';

const bin = (name: string): string => path.join(PACKAGE_DIR, 'node_modules', '.bin', name);
const page = (title: string, body: string): string =>
  `<!doctype html><html lang="en"><head><meta charset="utf-8"><title>${title}</title></head><body>${body}</body></html>`;

async function buildAndIndex(
  dir: string,
  files: Record<string, string>,
  command: string,
  args: string[],
): Promise<Run> {
  for (const [file, text] of Object.entries(files)) writeAtomically(path.join(dir, file), text);
  remove(path.join(dir, 'public'));
  const built = await measure(command, args, dir);
  const indexed = await measure(bin('pagefind'), ['--site', 'public', '--silent'], dir);
  return {
    seconds: built.seconds + indexed.seconds,
    peakMegabytes: Math.max(built.peakMegabytes, indexed.peakMegabytes),
    stdout: '',
  };
}

/** The posts are in `content/posts` under `dir`. */
export function hugo(dir: string): Promise<Run> {
  const files = {
    'config.toml':
      'baseURL = "/"\ndisableKinds = ["taxonomy", "term", "section", "RSS", "sitemap"]\nmarkup.goldmark.renderer.unsafe = true\n',
    'layouts/_default/single.html': page(
      '{{ .Title }}',
      '<article data-pagefind-body><h1>{{ .Title }}</h1>{{ .Content }}</article>',
    ),
    'layouts/index.html': page(
      'Blog',
      '{{ range (.Paginate .Site.RegularPages).Pages }}<a href="{{ .RelPermalink }}">{{ .Title }}</a>{{ end }}',
    ),
  };
  return buildAndIndex(dir, files, findTool('hugo'), ['--quiet']);
}

export function eleventy(dir: string): Promise<Run> {
  const files = {
    'content/_includes/post.njk': page(
      '{{ title }}',
      '<article data-pagefind-body><h1>{{ title }}</h1>{{ content | safe }}</article>',
    ),
    'content/posts/posts.json': '{"layout": "post.njk"}',
  };
  return buildAndIndex(dir, files, bin('eleventy'), ['--input=content', '--output=public', '--quiet']);
}
