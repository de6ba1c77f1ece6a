import { type Command, InvalidArgumentError, Option } from 'commander';
import { CONFIG_FILE } from '../lib/config/config-file.ts';

/** A flag sets the setting of the same name. `...` marks one that may be repeated, and `<n>` a number. */
const FLAGS = {
  from: [
    '<source>...',
    'a CAR file, a gateway URL, or Kubo (a multiaddr, or a URL ending /api/v0); default: a local Kubo',
  ],
  'name-server': ['<url>', 'a People Post server, for user ids and @names'],
  router: ['<url>...', 'a delegated router to ask for IPNS records'],
  'with-follows': ['', 'include the likes and comments of followed users'],
  'allow-missing': ['', 'go on without content that no source has'],
  strict: ['', 'fail if anything is malformed'],
  timeout: ['<time>', 'for one request (default: 15s)'],
  out: ['<dir>', 'the folder for the site (default: dist)'],
  'site-url': ['<url>', 'the public address; turns on RSS, the sitemap and Open Graph'],
  theme: ['<dir>', 'a theme folder'],
  title: ['<text>', "the blog's name"],
  'time-zone': ['<zone>', 'the zone of dates (default: UTC)'],
  hide: ['<id>...', "a user id, a CID, or a post's URL or slug to leave out"],
  'publish-originals': ['', 'publish sound, video and undecodable pictures as they are, with any position in them'],
  encoding: ['<name>', 'of Markdown files that are not Unicode'],
  'date-order': ['<dmy|mdy>', 'how to read a date such as 03/04/2021'],
  car: ['<file>', 'write a CAR file'],
  kubo: ['<url>', 'pin on this Kubo node (secret: PINPRESS_KUBO_AUTH)'],
  ipns: ['<key>', "publish under this key of Kubo's, made if need be"],
  'pin-service': ['<url>...', 'pin on this service (secret: PINPRESS_PIN_TOKEN; for several, …_HOST_NAME)'],
  'pin-name': ['<name>', "tells this blog's pins from another's"],
  'pin-timeout': ['<time>', 'for one pin to complete (default: 10m)'],
  keep: ['<n>', 'older pins to hold (default: 0)'],
  'with-source': ['', 'pin the whole archive beside the site'],
  'dry-run': ['', 'show what would happen, and change nothing'],
  every: ['<time>', 'how often to check (default: 15m)'],
  cron: ['<expr>', 'when to check, in the zone of --time-zone'],
  once: ['', 'check once, for cron and CI'],
  exec: ['<command>', 'run after a change, with PINPRESS_SITE and PINPRESS_ROOT set'],
  status: ['<file>', 'the status file for monitors'],
  port: ['<n>', 'the port (default: 4321, or any that is free)'],
  cache: ['<dir>', 'the cache folder'],
  state: ['<dir>', 'the folder for what cannot be rebuilt'],
  config: ['<file>', `the settings file (default: ${CONFIG_FILE})`],
  'no-config': ['', 'read no settings file'],
  json: ['', 'print the result as JSON'],
} satisfies Record<string, [value: string, help: string]>;

type Groups = Record<string, (keyof typeof FLAGS)[]>;

export const SOURCE_HELP =
  'a root CID, a CAR file, a folder of Markdown, a user id, an @name, an IPNS name or a domain';
export const READING: Groups = {
  'Reading:': ['from', 'name-server', 'router', 'with-follows', 'allow-missing', 'strict', 'timeout'],
};
export const SITE: Groups = {
  'The site:': ['out', 'site-url', 'theme', 'title', 'time-zone', 'hide', 'publish-originals'],
  'A folder as the source:': ['encoding', 'date-order'],
};
export const PINNING: (keyof typeof FLAGS)[] = [
  'car',
  'kubo',
  'ipns',
  'pin-service',
  'pin-name',
  'pin-timeout',
  'keep',
];

/** Every command takes the shared flags, so that one set of them can be passed to all; help shows those that matter. */
const SHARED: (keyof typeof FLAGS)[] = [
  'from',
  'out',
  'cache',
  'state',
  'site-url',
  'theme',
  'name-server',
  'with-follows',
  'allow-missing',
  'strict',
];

function wholeNumber(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

function optionOf(name: keyof typeof FLAGS): Option {
  const [value, help] = FLAGS[name];
  const isList = value.endsWith('...');
  const option = new Option(`--${name} ${value.replace('...', '')}`.trim(), isList ? `${help}; repeatable` : help);
  if (isList) option.argParser((item, earlier: string[] = []) => [...earlier, item]);
  return value === '<n>' ? option.argParser(wholeNumber) : option;
}

export function withFlags(command: Command, groups: Groups, examples: string[]): Command {
  const all: Groups = {
    ...groups,
    'Options:': [...(groups['Options:'] ?? ['cache', 'state']), 'config', 'no-config', 'json'],
  };
  const shown = Object.values(all).flat();
  for (const [heading, names] of Object.entries(all))
    for (const name of names) command.addOption(optionOf(name).helpGroup(heading));
  for (const name of SHARED) if (!shown.includes(name)) command.addOption(optionOf(name).hideHelp());
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  pinpress ${example}`).join('\n')}`);
}
