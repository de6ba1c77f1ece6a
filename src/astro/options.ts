import fs from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import { CONFIG_FILE, readConfigFile } from '../lib/config/config-file.ts';
import { parseSettings } from '../lib/config/parse-settings.ts';
import { type SettingsInput, settingsSchema } from '../lib/config/settings.ts';
import { usageError } from '../lib/support/errors.ts';
import { ROLES } from './schema.ts';

/** The settings that say what to read and from where. The others are about a site of pinpress's own. */
type ReadingSettings = Pick<
  SettingsInput,
  | 'source'
  | 'from'
  | 'kubo'
  | 'nameServer'
  | 'router'
  | 'bootstrap'
  | 'offline'
  | 'acceptOlderRecord'
  | 'allowMissing'
  | 'strict'
  | 'hide'
  | 'withFollows'
  | 'publishOriginals'
  | 'math'
  | 'language'
  | 'timeZone'
  | 'encoding'
  | 'dateOrder'
  | 'limits'
  | 'cache'
  | 'cacheMegabytes'
  | 'state'
  | 'concurrency'
  | 'retries'
  | 'timeout'
  | 'followTimeout'
>;

export interface LoaderOptions extends ReadingSettings {
  /** A settings file, or `false` for none. Default: `pinpress.config.json` in the site, else in the source folder. */
  config?: string | false;
  /** Where the site shows a post, below its `base`. Default: `posts/[id]/`. */
  postRoute?: string;
  /** Where the site lists a tag's posts, such as `tags/[tag]/`. Without it, a tag in a text is not a link. */
  tagRoute?: string;
  /** Which articles become entries. Default: `['post']`. */
  roles?: ('post' | 'page' | 'about' | 'unlisted')[];
  /** Whether the rendered HTML ends with the attachments that have no place in the text. Default: true. */
  appendAttachments?: boolean;
}

const route = (placeholder: string, example: string) =>
  z
    .string()
    .refine(
      (text) => text.includes(placeholder) && !/[\s"<>&?#:[\]]/.test(text.replaceAll(placeholder, '')),
      `must be a path in the site with ${placeholder} in it, such as "${example}"`,
    );

const ownSchema = z.object({
  config: z.union([z.string().min(1), z.literal(false)], 'must be the path of a settings file, or false').optional(),
  postRoute: route('[id]', 'blog/[id]/').optional(),
  tagRoute: route('[tag]', 'tags/[tag]/').optional(),
  roles: z.array(z.enum(ROLES)).min(1, 'must name at least one role').default(['post']),
  appendAttachments: z.boolean().default(true),
});

/** The options that are no setting of pinpress. */
export type OwnOptions = z.output<typeof ownSchema>;

export interface ResolvedOptions {
  own: OwnOptions;
  settings: SettingsInput;
  settingsFile: string | undefined;
}

function parseOwn(options: LoaderOptions): OwnOptions {
  const result = ownSchema.safeParse(options);
  if (result.success) return result.data;
  const lines = result.error.issues.map((issue) => `\n  "${issue.path.join('.')}": ${issue.message}.`);
  throw usageError(
    'bad-setting',
    `There is a mistake in the options of pinpressLoader:${lines.join('')}`,
    'Every option is described in docs/astro.md.',
  );
}

/** Astro may run in any folder, so paths are taken from the site's root. */
function withPathsFrom(root: string, settings: SettingsInput): SettingsInput {
  const ifLocal = (target: string): string => {
    const file = path.resolve(root, target);
    return fs.existsSync(file) ? file : target;
  };
  const { source, from, cache, state } = settings;
  return {
    ...settings,
    ...(source && { source: ifLocal(source) }),
    ...(from && { from: from.map(ifLocal) }),
    ...(cache && { cache: path.resolve(root, cache) }),
    ...(state && { state: path.resolve(root, state) }),
  };
}

function findSettingsFile(root: string, config: OwnOptions['config'], source: string | undefined): string | undefined {
  if (config !== undefined) return config ? path.resolve(root, config) : undefined;
  const folders = source && path.isAbsolute(source) ? [root, source] : [root];
  return folders.map((folder) => path.join(folder, CONFIG_FILE)).find((file) => fs.existsSync(file));
}

/** Messages are written for the command. In this one, each flag is given as the option of the same meaning. */
export function inOptionTerms(message: string): string {
  return message.replace(/(?<= |^)--([a-z][a-z-]*)/g, (flag, name: string) => {
    if (name === 'json') return 'pinpress build --json';
    const option = name.replace(/-(.)/g, (_dash, letter: string) => letter.toUpperCase());
    return option in settingsSchema.shape || option in ownSchema.shape ? `the "${option}" option` : flag;
  });
}

/** Checks the options, and lays them over the settings file as the command does with its flags. */
export function resolveOptions(options: LoaderOptions, root: string): ResolvedOptions {
  const own = parseOwn(options);
  const others = Object.fromEntries(
    Object.entries(options).filter(([name, value]) => value !== undefined && !(name in ownSchema.shape)),
  );
  parseSettings(others, undefined, 'the options of pinpressLoader');
  const given = withPathsFrom(root, others);
  const settingsFile = findSettingsFile(root, own.config, given.source);
  const saved = settingsFile ? readConfigFile(settingsFile) : {};
  // Added to, never replaced: hiding one thing must not reveal the others.
  const hide = [...new Set([...(saved.hide ?? []), ...(given.hide ?? [])])];
  return { own, settingsFile, settings: { ...saved, ...given, hide } };
}
