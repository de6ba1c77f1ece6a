import path from 'node:path';
import type { Listing } from '../../source/files.ts';
import type { Identity } from '../generator.ts';
import type { SettingsReader } from '../settings-reader.ts';
import {
  isOnAt,
  itemsAt,
  mergeTrees,
  type SettingsTree,
  settingAt,
  textAt,
  textsAt,
  treeOf,
} from '../shared/settings-tree.ts';
import { publicAddress } from '../shared/urls.ts';

const ROOT_FILES = ['hugo', 'config'].flatMap((name) => ['toml', 'yaml', 'yml', 'json'].map((ext) => `${name}.${ext}`));
/** Later ones win. A published site is built for production. */
const SETTINGS_FOLDERS = ['config/_default/', 'config/production/'];
const PRIVACY_SETTINGS = /ignoreFiles|cascade|mounts|disable(d|Languages)\b/i;

/** Hugo's settings files, the weakest first. */
export function settingsFilesOf({ top, paths }: Listing): string[] {
  const splitFiles = SETTINGS_FOLDERS.flatMap((folder) =>
    paths.filter((file) => file.startsWith(folder) && /\.(toml|ya?ml|json)$/.test(file)),
  );
  return [...ROOT_FILES.filter((name) => top.includes(name)).slice(0, 1), ...splitFiles];
}

/** Puts a file's tree where its name says: `menus.fr.toml` holds `languages.fr.menus`. */
function placeByName(file: string, tree: SettingsTree): SettingsTree {
  const [key = '', language] = path.posix.parse(file).name.split('.');
  const isWhole = key === 'hugo' || key === 'config' || Object.keys(tree).join() === key;
  const placed = isWhole ? tree : { [key]: tree };
  return language ? { languages: { [language]: placed } } : placed;
}

/** All of a Hugo site's settings files, merged. */
export class HugoSettings {
  readonly root: SettingsTree;
  readonly defaultLanguage: string;
  /** The keys of its languages, disabled ones included. */
  readonly languages: string[];
  readonly #byLanguage: Map<string, SettingsTree>;

  constructor(listing: Listing, reader: SettingsReader) {
    this.root = settingsFilesOf(listing)
      .map((file) => placeByName(file, reader.readStrictly(file, PRIVACY_SETTINGS)))
      .reduce(mergeTrees, {});
    const languages = treeOf(this.root.languages);
    const keys = Object.keys(languages).filter((key) => key !== '_merge');
    const unnamedDefault = keys.includes('en') ? 'en' : (keys[0] ?? 'en');
    this.defaultLanguage = textAt(this.root, 'defaultContentLanguage')?.toLowerCase() ?? unnamedDefault;
    this.languages = [...new Set([this.defaultLanguage, ...keys])];
    this.#byLanguage = new Map(keys.map((key) => [key, mergeTrees(this.root, treeOf(languages[key]))]));
  }

  /** The settings that hold for one language. */
  of(language = this.defaultLanguage): SettingsTree {
    return this.#byLanguage.get(language) ?? this.root;
  }

  isDisabled(language: string): boolean {
    const disabled = textsAt(this.root, 'disableLanguages').map((key) => key.toLowerCase());
    return disabled.includes(language) || isOnAt(this.root, 'languages', language, 'disabled');
  }

  /** The folder of a language's URLs, such as `fr/`. One that has a host of its own needs none. */
  prefixOf(language: string): string {
    const isAtTop = language === this.defaultLanguage && !isOnAt(this.root, 'defaultContentLanguageInSubdir');
    return isAtTop || textAt(this.root, 'languages', language, 'baseURL') ? '' : `${language}/`;
  }

  identity(): Identity {
    const site = this.of();
    const param = (...keys: string[]): string | undefined => keys.map((key) => textAt(site.params, key)).find(Boolean);
    const isLanguageNamed = this.#byLanguage.size > 0 || textAt(site, 'defaultContentLanguage');
    const languageKey = isLanguageNamed ? this.defaultLanguage : undefined;
    const namesIn = (authors: unknown): string[] =>
      itemsAt(authors).flatMap((author) => textAt(author) ?? textAt(author, 'name') ?? []);
    return {
      title: textAt(site, 'title') ?? param('title'),
      description: param('description', 'subtitle', 'tagline') ?? textAt(site, 'description'),
      language: textAt(site, 'locale') ?? textAt(site, 'languageCode') ?? languageKey,
      url: publicAddress(textAt(site, 'baseURL')),
      timeZone: textAt(site, 'timeZone'),
      authors: [settingAt(site.params, 'author'), site.author].map(namesIn).find((names) => names.length > 0),
    };
  }
}
