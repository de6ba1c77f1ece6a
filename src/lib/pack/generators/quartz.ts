import path from 'node:path';
import { MARKDOWN } from '../../names/source.ts';
import { orNothing } from '../../support/or-nothing.ts';
import { type Fields, fieldsOf, fieldsOrNone, isYes, listIn, parseFields, textIn } from '../front-matter/parse.ts';
import { leftOut } from '../report.ts';
import { itemsOf, settingText, textsOf, valueAt } from '../script/values.ts';
import type { Listing } from '../source/files.ts';
import type { BlogRules, Generator, Role, SourceFile } from './generator.ts';
import { obsidian } from './obsidian.ts';
import type { SettingsReader } from './settings-reader.ts';
import { underGlobs } from './shared/patterns.ts';
import { ProjectScripts } from './shared/project-scripts.ts';

const CONFIG_FILE = 'quartz.config.ts';
/** Quartz 3 was a Hugo theme, and only it has this file. */
const VERSION_3_SIGN = 'data/graphConfig.yaml';
const CONTENT = 'content/';
const HOME = /^_?index$/;
const INDEX = /(^|\/)_?index$/;

const stemOf = (file: string): string => file.slice(CONTENT.length).replace(MARKDOWN, '');

function slugOf(name: string): string {
  const slug = name.replace(/\s/g, '-').replaceAll('&', '-and-').replaceAll('%', '-percent').replace(/[?#]/g, '');
  return slug.replace(/^\//, '').replace(INDEX, '$1');
}

function aliasesOf(fields: Fields): string[] {
  const value = fields.get('aliases') ?? fields.get('alias');
  const aliases = typeof value === 'string' ? value.split(',') : textsOf(value);
  return aliases.map((alias) => alias.trim()).filter(Boolean);
}

const roleOf = ({ file }: SourceFile): Role | undefined => (HOME.test(stemOf(file)) ? 'page' : undefined);

const COMMON_RULES: BlogRules = {
  contentRoots: [CONTENT],
  staticRoots: [CONTENT, 'quartz/'],
  feedUrls: ['index.xml'],
  whyNoContent(file) {
    if (!file.startsWith(CONTENT)) return leftOut('skipped-outside-content', `outside ${CONTENT}`);
    return file.startsWith(`${CONTENT}tags/`) ? leftOut('skipped-list-page', "a tag's own page") : undefined;
  },
  isContent: (file) => HOME.test(stemOf(file)),
  roleOf,
  tagAt: (url) => /^tags\/(.+?)\/?$/.exec(url)?.[1],
};

function openVersion3(listing: Listing): BlogRules {
  const settings = (file: string, language: string): Fields =>
    fieldsOrNone(() => parseFields(listing.read(file), language));
  const [hugo, theme] = [settings('config.toml', 'toml'), settings('data/config.yaml', 'yaml')];
  // These are regular expressions, but Quartz's own are folders written like globs: `/content/private/*`.
  const ignored = listIn(hugo, 'ignorefiles').map((pattern) => orNothing(() => new RegExp(pattern)) ?? /./);
  return {
    ...COMMON_RULES,
    identity: {
      title: textIn(theme, 'pagetitle'),
      description: textIn(theme, 'description'),
      language: textIn(hugo, 'languagecode'),
      url: textIn(hugo, 'baseurl'),
      authors: textsOf(textIn(theme, 'name')),
    },
    isPrivate: (file) => ignored.some((pattern) => pattern.test(`/${file}`)),
    oldUrls({ file, fields }) {
      const stem = stemOf(file)
        .replace(INDEX, '')
        .replace(/\s+/g, '-')
        .replace(/[^\p{L}\p{N}\p{M}/._+~@-]/gu, '');
      const url = isYes(hugo, 'disablepathtolower') ? stem : stem.toLowerCase();
      return [url && `${url}/`, ...aliasesOf(fields).map(slugOf)].filter(Boolean);
    },
  };
}

async function open(listing: Listing, { warn }: SettingsReader): Promise<BlogRules> {
  if (!listing.top.includes(CONFIG_FILE)) return openVersion3(listing);
  const scripts = new ProjectScripts(listing, warn);
  const configuration = valueAt(scripts.value(CONFIG_FILE), 'configuration');
  const setting = (key: string): string | undefined => settingText(valueAt(configuration, key));
  const calls = scripts.script(CONFIG_FILE)?.calls ?? [];
  const plugin = (wanted: string): unknown[] | undefined => calls.find(({ name }) => name.endsWith(wanted))?.args;
  const patterns = itemsOf(valueAt(configuration, 'ignorePatterns'));
  const isSureOfPatterns = textsOf(patterns).length === patterns.length;
  const host = setting('baseUrl')?.replace(/^https?:\/\//, '');
  const feedName = settingText(fieldsOf(plugin('ContentIndex')?.[0]).get('rssslug')) ?? 'index';
  // A blog holds its own copy of Quartz. Older ones put an alias beside its note, and leave its spaces in.
  const emitter = 'quartz/plugins/emitters/aliases.ts';
  const hasRelativeAliases = listing.read(emitter).includes('join(dir, alias)');

  return {
    ...COMMON_RULES,
    identity: { title: setting('pageTitle'), language: setting('locale'), url: host && `https://${host}` },
    feedUrls: [`${feedName}.xml`],
    keepsLineBreaks: Boolean(plugin('HardLineBreaks')),
    isPrivate: underGlobs(textsOf(patterns), CONTENT),
    roleOf(source) {
      if (!isSureOfPatterns)
        return leftOut(
          'skipped-computed-exclusions',
          `it may be private: write out ignorePatterns in ${CONFIG_FILE}, as no code is run`,
        );
      if (plugin('ExplicitPublish') && !isYes(source.fields, 'publish'))
        return leftOut('skipped-unmarked', 'it lacks "publish: true", which ExplicitPublish asks for');
      return roleOf(source);
    },
    oldUrls({ file, fields }) {
      const beside = (alias: string): string => path.posix.join(path.posix.dirname(stemOf(file)), alias);
      const aliases = aliasesOf(fields).map((alias) => {
        if (hasRelativeAliases) return beside(alias);
        return slugOf(alias.startsWith('.') ? beside(alias) : alias);
      });
      const permalink = textIn(fields, 'permalink')?.replace(/^\//, '') ?? '';
      return [slugOf(stemOf(file)), permalink, ...aliases].filter(Boolean);
    },
  };
}

/** Quartz, which publishes the Obsidian vault in its `content/`. */
export const quartz: Generator = {
  ...obsidian,
  name: 'Quartz',
  detect: ({ top, paths }) => top.includes(CONFIG_FILE) || paths.includes(VERSION_3_SIGN),
  isEditor: false,
  open,
  contentRoots: [CONTENT],
};
