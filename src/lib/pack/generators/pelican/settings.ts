import { lineOf } from '../../report.ts';
import type { Listing } from '../../source/files.ts';
import type { Identity } from '../generator.ts';
import type { SettingsReader } from '../settings-reader.ts';
import { type SettingsTree, textAt } from '../shared/settings-tree.ts';
import { publicAddress } from '../shared/urls.ts';
import { readPython } from './python-module.ts';

/** Later ones win. The last is what the published site was built with. */
const SETTINGS_FILES = ['pelican.conf.py', 'pelicanconf.py', 'publishconf.py'];

const DEFAULTS: SettingsTree = {
  ARTICLE_PATHS: [''],
  ARTICLE_EXCLUDES: [],
  PAGE_PATHS: ['pages'],
  PAGE_EXCLUDES: [],
  IGNORE_FILES: [],
  DEFAULT_METADATA: {},
  EXTRA_PATH_METADATA: {},
  FILENAME_METADATA: String.raw`(?P<date>\d{4}-\d{2}-\d{2}).*`,
  USE_FOLDER_AS_CATEGORY: true,
  DEFAULT_CATEGORY: 'misc',
  ARTICLE_URL: '{slug}.html',
  ARTICLE_SAVE_AS: '{slug}.html',
  ARTICLE_LANG_URL: '{slug}-{lang}.html',
  ARTICLE_LANG_SAVE_AS: '{slug}-{lang}.html',
  PAGE_URL: 'pages/{slug}.html',
  PAGE_SAVE_AS: 'pages/{slug}.html',
  PAGE_LANG_URL: 'pages/{slug}-{lang}.html',
  PAGE_LANG_SAVE_AS: 'pages/{slug}-{lang}.html',
  TAG_URL: 'tag/{slug}.html',
  TAG_SAVE_AS: 'tag/{slug}.html',
  CATEGORY_URL: 'category/{slug}.html',
  CATEGORY_SAVE_AS: 'category/{slug}.html',
  FEED_ALL_ATOM: 'feeds/all.atom.xml',
  SLUG_REGEX_SUBSTITUTIONS: [
    [String.raw`[^\w\s-]`, ''],
    [String.raw`(?u)\A\s*`, ''],
    [String.raw`(?u)\s*\Z`, ''],
    [String.raw`[-\s]+`, '-'],
  ],
};

const CHOOSES_FILES = /^(IGNORE_FILES|(ARTICLE|PAGE)_(PATHS|EXCLUDES))$/;
const GIVES_METADATA = /^(DEFAULT|EXTRA_PATH|FILENAME|PATH)_METADATA$/;
const MAKES_URLS = /^(ARTICLE|PAGE)_(URL|SAVE_AS)$/;

export function settingsFilesOf({ top, paths, read }: Listing): string[] {
  const usual = SETTINGS_FILES.filter((name) => top.includes(name));
  if (usual.length > 0) return usual;
  // The file may have any name.
  return paths.filter((file) => /^[^/]+\.py$/.test(file) && /^SITENAME\s*=/m.test(read(file))).slice(0, 1);
}

/** A Pelican site's settings, over the defaults. */
export async function readSettings(listing: Listing, reader: SettingsReader): Promise<SettingsTree> {
  const { values, unsure, text } = await readPython(settingsFilesOf(listing), listing, DEFAULTS);
  const mentionsStatus = /^[^#\n]*\bstatus\b/im.test(text);
  for (const [name, file] of unsure) {
    const cause = `${name} is computed, and no code is run`;
    const maySetStatus = GIVES_METADATA.test(name) && (mentionsStatus || values[name] === DEFAULTS[name]);
    if (CHOOSES_FILES.test(name) || maySetStatus) reader.doubt(file, name, cause, 'write its value out');
    else if (MAKES_URLS.test(name)) {
      const reason = `${cause}; write its value out to be sure of the old URLs`;
      reader.warn({ code: 'old-url-unknown', topic: name, file, line: lineOf(listing.read(file), name), reason });
    }
  }
  return values;
}

export function identityOf(settings: SettingsTree): Identity {
  const first = (...names: string[]): string | undefined => names.map((name) => textAt(settings, name)).find(Boolean);
  const author = first('AUTHOR');
  return {
    title: first('SITENAME', 'SITETITLE'),
    description: first('SITESUBTITLE', 'SITEDESCRIPTION', 'SITE_DESCRIPTION', 'TAGLINE'),
    language: first('DEFAULT_LANG')?.replaceAll('_', '-'),
    url: publicAddress(first('SITEURL')),
    timeZone: first('TIMEZONE'),
    authors: author ? [author] : undefined,
  };
}
