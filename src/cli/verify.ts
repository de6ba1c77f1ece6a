import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import type { VerifyReport } from '../lib/commands/verify.ts';
import { CONFIG_FILE, readConfigFile } from '../lib/config/config-file.ts';
import { isWriting } from '../lib/names/source.ts';
import type { Difference } from '../lib/render/verify/compare.ts';
import { isInsideSite, refuseInsideSite } from '../lib/render/verify/guard.ts';
import type { Options } from '../lib/session/setup.ts';
import { contains, realPath } from '../lib/support/files.ts';
import { counted, oneLine } from '../lib/support/text.ts';
import { withFlags } from './flags.ts';
import { type Flags, optionsOf, settingsFileFor } from './options.ts';
import { row } from './summary.ts';
import { log, print, printJson } from './terminal.ts';

const MAX_LISTED = 50;

/** The user's own settings file, or false where there is none. */
function ownSettingsFile(site: string, config: Flags['config']): string | false {
  if (config) refuseInsideSite('settings file', config, site);
  const file = settingsFileFor(undefined, config);
  if (!file || !isInsideSite(file, site)) return file ?? false;
  log(`Ignoring ${file}: it is inside a built site.`);
  return false;
}

type Packing = Pick<Options, 'profile' | 'encoding' | 'dateOrder'> & { posts?: string };

/** How a blog's own settings file says to pack it. Nothing that runs code, or leads out of its folder, is taken. */
function packingOf(folder: string, site: string): Packing {
  const file = path.join(folder, CONFIG_FILE);
  if (!fs.existsSync(file) || isInsideSite(file, site)) return {};
  const { profile, encoding, dateOrder, source } = readConfigFile(file);
  const isInside = source && isWriting(source) && contains(realPath(folder), realPath(source));
  return { profile, encoding, dateOrder, ...(isInside && { posts: source }) };
}

/** The options, with a blog's folder among `from` read as its own settings say. The user's own settings win. */
function withPacking(options: Options, site: string, hasOwnSettings: boolean): Options {
  const folder = options.from?.find(isWriting);
  if (!folder) return options;
  const { posts = folder, ...packing } = packingOf(folder, site);
  const from = options.from?.map((given) => (given === folder ? posts : given));
  if (hasOwnSettings) return { ...options, from };
  if ('profile' in packing) log(`Using the profile in ${path.join(folder, CONFIG_FILE)}.`);
  return { ...packing, ...options, from };
}

const isPage = ({ path: file }: Difference): boolean => file.endsWith('.html');

function listed(lines: string[]): string[] {
  return lines.length > MAX_LISTED ? [...lines.slice(0, MAX_LISTED), '  …; --json lists them all.'] : lines;
}

function reportLines({ outcome, reasons, differences, ignored, files, root, site }: VerifyReport): string[] {
  const rows = (some: Difference[]): string[] => listed(some.map(({ kind, path }) => row(kind, path)));
  const passedOver = listed(
    ignored.map((file) => row('Ignored', `${oneLine(file)}, which is named like a system's own file`)),
  );
  if (outcome === 'verified')
    return [
      `Verified: all ${counted(files, 'file')} are what the archive gives.`,
      row('Root', root),
      row('Site', site),
      ...passedOver,
    ];
  const pages = differences.filter(isPage).length;
  if (outcome === 'unreproducible')
    return [
      'Cannot be reproduced here: the files below differ, and all else is what the archive gives.',
      ...rows(differences.filter((difference) => !isPage(difference))),
      ...(pages > 0 ? [row('changed', `${counted(pages, 'page')}, in nothing but those assets`)] : []),
      '',
      ...reasons,
      'A forger could have changed them too; this machine cannot tell.',
    ];
  const altered = differences.filter(({ cause }) => !cause);
  return [
    `Altered: ${counted(altered.length, 'file differs', 'files differ')} from what the archive ${root} gives.`,
    ...rows(altered),
    ...(reasons.length > 0 ? ['', 'Some other files cannot be reproduced here.', ...reasons] : []),
  ];
}

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('rebuild a site from its record, and compare every byte')
    .argument('<site>', "the site's folder, CID, name, URL or CAR file");
  const examples = [
    'verify dist --from ./notes',
    'verify dist --from archive.car',
    'verify k51…',
    'verify https://blog.example.com/',
    'verify dist --kubo http://127.0.0.1:5001',
  ];
  withFlags(
    command,
    { 'Options:': ['from', 'kubo', 'router', 'bootstrap', 'offline', 'theme', 'timeout', 'cache'] },
    examples,
  ).action(async (site: string, flags: Flags) => {
    const { verify } = await import('../lib/commands/verify.ts');
    const config = ownSettingsFile(site, flags.config);
    const options = optionsOf(undefined, { ...flags, config });
    const packed = flags.config === false ? options : withPacking(options, site, Boolean(config));
    const report = await verify({ ...packed, site });
    if (!report.verified) process.exitCode = 1;
    if (flags.json) printJson(report);
    else print(...reportLines(report));
  });
}
