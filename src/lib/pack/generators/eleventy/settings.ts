// What Eleventy's settings say of its folders, copied files and feeds.
import { frontMatterOf, textIn } from '../../front-matter/parse.ts';
import type { Call } from '../../script/evaluate.ts';
import { isData, settingText, textsOf, valueAt } from '../../script/values.ts';
import type { Listing } from '../../source/files.ts';
import { joinFolder } from '../shared/project-scripts.ts';

const FEED_TEMPLATE = /(^|\/)[^/]*(feed|rss|atom|json)[^/]*\.(njk|liquid)$/i;

export const argumentsOf = (calls: Call[], method: string): unknown[][] =>
  calls.filter(({ name }) => name.endsWith(method)).map(({ args }) => args);

/** Each is set by a flag in `package.json`, by a call, or in the object that the settings give. */
export function foldersOf(
  listing: Listing,
  calls: Call[],
  dirs: unknown[],
): Record<'input' | 'data' | 'includes' | 'layouts' | 'output', string> {
  const stated = (name: string): string | undefined =>
    [argumentsOf(calls, `.set${name}Directory`)[0]?.[0], ...dirs.map((dir) => valueAt(dir, name.toLowerCase()))]
      .map(settingText)
      .find(Boolean);
  const flag = /eleventy[^"\n]* --input[= ]([\w./-]+)/.exec(listing.read('package.json'))?.[1];
  const input = joinFolder(flag ?? stated('Input') ?? '.');
  const includes = joinFolder(input, stated('Includes') ?? '_includes');
  const layouts = stated('Layouts');
  return {
    input,
    includes,
    layouts: layouts ? joinFolder(input, layouts) : includes,
    data: joinFolder(input, stated('Data') ?? '_data'),
    output: joinFolder(stated('Output') ?? '_site'),
  };
}

/** Where the files that are copied as they are come from, by the prefix of their address. */
export function passthroughFolders(calls: Call[]): { from: string; to: string }[] {
  const copies = argumentsOf(calls, '.addPassthroughCopy').flatMap(([copy]) =>
    Object.entries(isData(copy) ? copy : {}),
  );
  const folderCopies = copies.filter(([from]) => !/\.[\w{},]+$/.test(from) || from.includes('*'));
  return folderCopies.map(([from, to]) => ({
    from: joinFolder(from.replace(/\*.*/, '')),
    to: joinFolder(settingText(to) ?? ''),
  }));
}

export function feedUrls(listing: Listing, input: string, feedPlugins: unknown[]): string[] {
  const templates = listing.paths.filter((file) => file.startsWith(input) && FEED_TEMPLATE.test(file));
  const permalinks = templates.map((file) => frontMatterOf(listing.read(file)));
  const urls = [
    ...feedPlugins.map((options) => valueAt(options, 'outputPath')),
    ...permalinks.map((fields) => textIn(fields, 'permalink')),
  ];
  return textsOf(urls)
    .filter((url) => /^[^{]*(\.(xml|rss|atom)|feed\.json)$/.test(url))
    .map((url) => url.replace(/^\.?\//, ''));
}
