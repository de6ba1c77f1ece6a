import * as z from 'zod';
import { printable } from '../support/text.ts';
import { isTimeZone, parseDuration } from '../support/time.ts';
import { limitsSchema } from './limits.ts';
import { LOCALES } from './locales.ts';
import { stringsSchema } from './strings.ts';

/** Timers cannot wait longer than about 24 days. */
const MAX_DURATION_MS = 2 ** 31 - 1;

const words = z.string().refine((text) => printable(text) === text, 'must not hold control characters');
const path = z.string().min(1, 'must not be empty');
const flag = (about: string) => z.boolean().default(false).describe(about);
const list = (about: string) => z.array(path).default([]).describe(about);
const duration = z.string().refine((text) => {
  const ms = parseDuration(text) ?? 0;
  return ms >= 1 && ms <= MAX_DURATION_MS;
}, 'must be a length of time such as "30s", "15m" or "2h", up to "24d"');

/** The settings that shape a site's bytes. They are recorded in its `pinpress.json`. */
export const siteSettingsSchema = z.strictObject({
  title: words.optional().describe("The blog's name. Default: the owner's nickname."),
  description: words.optional().describe("For search engines and feeds. Default: the owner's introduction."),
  siteUrl: z
    .string()
    .refine(
      (url) => /^https?:\/\/[^/@\s?#]+(\/[^\s?#]*)?$/i.test(url) && URL.canParse(url),
      'must be an address such as "https://blog.example.com/"',
    )
    .transform((url) => new URL(url).href.replace(/\/*$/, '/'))
    .optional()
    .describe('The public address. Turns on RSS, JSON Feed, the sitemap, canonical links and Open Graph.'),
  language: z
    .string()
    .regex(
      /^(auto|[a-z]{2,3}(-[A-Za-z\d]{2,8}){0,3})$/,
      `must be "auto" or a language tag, such as ${LOCALES.join(', ')}`,
    )
    .default('auto')
    .meta({ examples: ['auto', ...LOCALES] })
    .describe('The language of the interface; "auto" follows the blog\'s settings, else most posts.'),
  strings: stringsSchema.optional().describe("Words to show in place of the interface's own."),
  timeZone: z
    .string()
    .refine(isTimeZone, 'must be an IANA time zone such as "Asia/Shanghai"')
    .optional()
    .describe('The zone of dates. Default: each post shows the day that its writer wrote.'),
  feedName: words
    .min(1, 'must not be empty')
    .optional()
    .describe("Tells a folder's feed ids from another blog's. Default: siteUrl, else the title."),
  feedNameSince: z.iso
    .date('must be a day such as "2027-01-01"')
    .default('2027-01-01')
    .describe('Posts dated before this day keep the feed ids that pinpress 0.1.0 gave them.'),
  accent: z
    .string()
    .regex(/^#([\da-f]{3}){1,2}$/i, 'must be a hex colour such as "#b4432b"')
    .optional()
    .describe('The accent colour; darkened or lightened as far as contrast needs.'),
  nav: z
    .array(
      z.strictObject({
        label: words.min(1),
        href: words.regex(
          /^(https?:\/\/|mailto:|ip[fn]s:\/\/|(?!\/\/)[^:]*$)/i,
          'must be a web address or a path in the site, such as "tags/walking/"',
        ),
      }),
    )
    .default([])
    .describe('Links added to the navigation.'),
  pageSize: z.int().min(1).max(500).default(20).describe('Posts on one list page.'),
  math: flag('Declare maths for every post, so that the looser forms that MathJax takes are formulas too.'),
  withFollows: flag('Show the likes and comments of the people whom the owner follows.'),
  hide: list("What to leave out: user ids, CIDs, and posts' URLs or slugs."),
  publishOriginals: flag(
    'Publish sound, video and pictures that cannot be decoded as they are, with any position in them.',
  ),
  limits: limitsSchema.prefault({}),
});

/** The settings that say where to publish. Each has its kind of target in publish/kinds.ts. */
const targetSettingsSchema = z.object({
  car: path.optional().describe('A CAR file to write.'),
  kubo: path.optional().describe("Kubo's RPC address, to pin on."),
  upload: list("Where to send CAR data: a provider's RPC address, ending /api/v0, or IPFS Cluster's REST API."),
  ipns: path
    .optional()
    .describe("The name of the key to publish under: Kubo's, or without Kubo one that pinpress keeps."),
  pinService: list('Pinning Service API endpoints.'),
});

/** Every setting: those of the site, and those that say how to build and publish it. */
export const settingsSchema = siteSettingsSchema.extend({
  $schema: z.string().optional(),
  source: path.optional().describe('A root CID, a CAR file, a name or a folder of Markdown.'),
  from: list('Where to get blocks: CAR files, gateways, Kubo, peers.'),
  out: path.default('dist').describe('The folder to write the site to.'),
  theme: path.optional().describe('A theme folder.'),
  cache: path.optional().describe('The cache folder.'),
  cacheMegabytes: z.number().positive().default(4096).describe('The size that the cache prunes itself to.'),
  state: path
    .optional()
    .describe('The folder for what cannot be rebuilt: our keys and pins, and the newest roots seen.'),
  nameServer: path.optional().describe('A People Post server: a URL, or MULTIADDR/p2p/ID.'),
  router: list('Delegated routers, to ask for providers and IPNS records, and to send our own records to.'),
  bootstrap: list('Peers through which to enter the DHT, each as MULTIADDR/p2p/ID.'),
  offline: flag('Use the cache and local files only.'),
  acceptOlderRecord: flag("Take a name's record even if its sequence is lower than one seen before."),
  allowMissing: flag('Build what is available, and list the gaps on the site.'),
  strict: flag('Fail if any item is malformed.'),
  concurrency: z.int().min(1).max(256).default(32).describe('Blocks fetched at once.'),
  retries: z.int().min(0).max(10).default(3).describe('Further tries after a fault that may pass.'),
  timeout: duration.default('15s').describe('The time allowed for one request.'),
  lookupBudget: duration.default('10s').describe('The time that all look-ups of liked and answered items share.'),
  followTimeout: duration.default('10s').describe('The time allowed for each step of reading a followed user.'),
  ...targetSettingsSchema.shape,
  pinName: z
    .string()
    .regex(/^[ -~]{1,200}$/, 'must be 1 to 200 ASCII characters')
    .optional()
    .describe("Tells this blog's pins from another's."),
  pinTimeout: duration.default('10m').describe('The time allowed for one pin to complete.'),
  keep: z.int().min(0).default(0).describe('Older pins to hold beside the current one.'),
  withSource: flag('Pin the whole archive beside the site.'),
  every: duration.optional().describe('How often to check for changes.'),
  cron: path.optional().describe('When to check for changes, as a cron expression.'),
  exec: path.optional().describe('A shell command to run after a change.'),
  status: path.optional().describe('The status file that watch writes.'),
  profile: z
    .strictObject({
      nickname: words.optional(),
      introduction: words.optional(),
      icon: path.optional(),
      banner: path.optional(),
      id: words.optional(),
    })
    .default({})
    .describe('The profile of a packed archive. Pictures are paths inside the folder.'),
  encoding: path.optional().describe('The encoding of Markdown files that are not Unicode, such as "gbk".'),
  dateOrder: z.enum(['dmy', 'mdy']).optional().describe('How to read a date such as 03/04/2021.'),
});

export type SiteSettings = z.output<typeof siteSettingsSchema>;
export type TargetSettings = z.input<typeof targetSettingsSchema>;
export type Settings = z.output<typeof settingsSchema>;
export type SettingsInput = z.input<typeof settingsSchema>;

export const milliseconds = (text: string): number => parseDuration(text) as number;

export function siteSettingsOf(settings: SiteSettings): SiteSettings {
  return Object.fromEntries(
    Object.keys(siteSettingsSchema.shape).map((key) => [key, settings[key as keyof SiteSettings]]),
  ) as SiteSettings;
}
