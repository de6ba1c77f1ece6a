import { type Command, InvalidArgumentError, Option } from 'commander';
import { CONFIG_FILE } from '../lib/config/config-file.ts';
import { TARGET_KINDS } from '../lib/publish/kinds.ts';
import type { TargetReport } from '../lib/publish/target.ts';

interface Flag {
  /** As help shows it. None for a switch; `<n>` is read as a number. */
  value?: string;
  repeatable?: true;
  help: string;
}

const TARGET_FLAGS: Record<string, Flag> = Object.fromEntries(TARGET_KINDS.map(({ flag }) => [flag.name, flag]));

/** A flag sets the setting of the same name. */
const FLAGS = {
  from: {
    value: '<source>',
    repeatable: true,
    help: 'a CAR file, a gateway URL, a peer (MULTIADDR/p2p/ID), or Kubo (a URL ending /api/v0); default: a local Kubo, else the public network',
  },
  'name-server': {
    value: '<address>',
    help: 'a People Post server (a URL, or MULTIADDR/p2p/ID), for user ids and @names',
  },
  router: { value: '<url>', repeatable: true, help: 'a delegated router, for providers and IPNS records' },
  bootstrap: { value: '<multiaddr>', repeatable: true, help: 'a way into the DHT, as MULTIADDR/p2p/ID' },
  offline: { help: 'use the cache and local files only' },
  'accept-older-record': { help: "take a name's record whose sequence has gone back, as after a restored key" },
  'with-follows': { help: 'include the likes and comments of followed users' },
  'allow-missing': { help: 'go on without content that no source has' },
  strict: { help: 'fail if anything is malformed' },
  timeout: { value: '<time>', help: 'for one request (default: 15s)' },
  out: { value: '<dir>', help: 'the folder for the site (default: dist)' },
  'site-url': { value: '<url>', help: 'the public address; turns on RSS, the sitemap and Open Graph' },
  theme: { value: '<dir>', help: 'a theme folder' },
  title: { value: '<text>', help: "the blog's name" },
  'time-zone': { value: '<zone>', help: 'the zone of dates (default: as written)' },
  hide: { value: '<id>', repeatable: true, help: "a user id, a CID, or a post's URL or slug to leave out" },
  'publish-originals': { help: 'publish sound, video and undecodable pictures as they are, with any position in them' },
  encoding: { value: '<name>', help: 'of Markdown files that are not Unicode' },
  'date-order': { value: '<dmy|mdy>', help: 'how to read a date such as 03/04/2021' },
  ...(TARGET_FLAGS as Record<TargetReport['kind'], Flag>),
  'pin-name': { value: '<name>', help: "tells this blog's pins from another's" },
  'pin-timeout': { value: '<time>', help: 'for one pin to complete (default: 10m)' },
  keep: { value: '<n>', help: 'older pins to hold (default: 0)' },
  'with-source': { help: 'pin the whole archive beside the site' },
  'dry-run': { help: 'show what would happen, and change nothing' },
  every: { value: '<time>', help: 'how often to check (default: 15m)' },
  cron: { value: '<expr>', help: 'when to check, in the zone of --time-zone' },
  once: { help: 'check once, for cron and CI' },
  exec: { value: '<command>', help: 'run after a change, with PINPRESS_SITE and PINPRESS_ROOT set' },
  status: { value: '<file>', help: 'the status file for monitors' },
  port: { value: '<n>', help: 'the port (default: 4321, or the next that is free)' },
  cache: { value: '<dir>', help: 'the cache folder' },
  state: { value: '<dir>', help: 'the folder for what cannot be rebuilt' },
  config: { value: '<file>', help: `the settings file (default: ${CONFIG_FILE})` },
  'no-config': { help: 'read no settings file' },
  json: { help: 'print the result as JSON' },
} satisfies Record<string, Flag>;

type Groups = Record<string, (keyof typeof FLAGS)[]>;

export const SOURCE_HELP =
  'a root CID, a CAR file, a folder of Markdown, a user id, an @name, an IPNS name or a domain';
export const READING: Groups = {
  'Reading:': [
    'from',
    'name-server',
    'router',
    'bootstrap',
    'offline',
    'accept-older-record',
    'with-follows',
    'allow-missing',
    'strict',
    'timeout',
  ],
};
export const SITE: Groups = {
  'The site:': ['out', 'site-url', 'theme', 'title', 'time-zone', 'hide', 'publish-originals'],
  'A folder as the source:': ['encoding', 'date-order'],
};
export const TARGETS: (keyof typeof FLAGS)[] = TARGET_KINDS.map(({ flag }) => flag.name);
export const PINNING: (keyof typeof FLAGS)[] = [...TARGETS, 'pin-name', 'pin-timeout', 'keep'];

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
  const { value = '', repeatable, help }: Flag = FLAGS[name];
  const option = new Option(`--${name} ${value}`.trim(), repeatable ? `${help}; repeatable` : help);
  if (repeatable) option.argParser((item, earlier: string[] = []) => [...earlier, item]);
  return value === '<n>' ? option.argParser(wholeNumber) : option;
}

/** Adds flags to a command, under the headings of its help. */
export function withFlags(
  command: Command,
  groups: Groups,
  examples: string[],
  { readsSettings = true } = {},
): Command {
  const all: Groups = {
    ...groups,
    'Options:': [
      ...(groups['Options:'] ?? ['cache', 'state']),
      ...(readsSettings ? (['config', 'no-config'] as const) : []),
      'json',
    ],
  };
  const shown = Object.values(all).flat();
  for (const [heading, names] of Object.entries(all))
    for (const name of names) command.addOption(optionOf(name).helpGroup(heading));
  for (const name of SHARED) if (!shown.includes(name)) command.addOption(optionOf(name).hideHelp());
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  pinpress ${example}`).join('\n')}`);
}
