// Keeps a theme working that holds copies of an earlier release's files.
import path from 'node:path';
import type { NamedBytes } from '../../storage/cache.ts';

/** Paths under `src`. A row with `names` is for those exports alone, which were renamed or went to another file. */
export const MOVED_FILES: [old: string, present: string, names?: string][] = [
  ['client/search-engine.ts', 'client/search/engine.ts'],
  ['client/search-index.ts', 'client/search/index-reader.ts'],
  ['client/search-matches.ts', 'client/search/matches.ts'],
  ['client/search-page.ts', 'client/search/page.ts'],
  ['client/search-words.ts', 'client/search/wording.ts'],
  ['client/search-worker.ts', 'client/search/search-worker.ts'],
  ['lib/render/search/folding.ts', 'lib/search/shared/folding.ts'],
  ['lib/render/search/index-text.ts', 'lib/search/shared/index-text.ts'],
  ['lib/render/search/layout.ts', 'lib/search/shared/layout.ts'],
  ['lib/render/search/pagefind-format.ts', 'lib/search/shared/pagefind-format.ts'],
  ['lib/render/search/query.ts', 'lib/search/shared/query.ts'],
  ['lib/render/search/words.ts', 'lib/search/shared/words.ts'],
  ['lib/render/search/words.ts', 'lib/search/shared/words.ts', 'isUnspaced as isPair'],
  ['lib/render/search/words.ts', 'lib/search/shared/index-text.ts', 'fromIndexWords'],
  ['lib/render/search/words.ts', 'lib/search/shared/query.ts', 'parseQuery'],
];

/** The search engine of 0.1.0 runs Pagefind's own browser code, which a site does not hold. Ours stands in for it. */
export function isObsolete({ path: file, content }: NamedBytes): boolean {
  if (file !== 'client/search-engine.ts' && file !== 'client/pagefind.ts') return false;
  return /PagefindInstance|from ['"]\.\/pagefind\b/.test(Buffer.from(content).toString());
}

/** Modules that make both paths of a moved file lead to one file: the theme's if it has one, and otherwise ours. */
export function forwarders(theme: NamedBytes[]): NamedBytes[] {
  const own = new Set(theme.filter((file) => !isObsolete(file)).map((file) => file.path));
  const modules = new Map<string, string>();
  for (const [old, present, names] of MOVED_FILES) {
    // The theme's file stays where it is, since its imports are relative.
    const [from, to] = own.has(old) && !names ? [present, old] : [old, present];
    const specifier = `./${path.posix.relative(path.posix.dirname(from), to)}`;
    const line = `export ${names ? `{ ${names} }` : '*'} from '${specifier}';\n`;
    if (!own.has(from)) modules.set(from, (modules.get(from) ?? '') + line);
  }
  return Array.from(modules, ([file, code]) => ({ path: file, content: Buffer.from(code) }));
}
