import type { Command } from 'commander';
import { PublishError, type PublishReport, publish } from '../lib/commands/publish.ts';
import { localGatewayPort } from '../lib/ipfs/kubo-gateway.ts';
import { ensContentHash } from '../lib/publish/names/ens.ts';
import { PINNING, READING, SITE, SOURCE_HELP, withFlags } from './flags.ts';
import { type Flags, optionsOf } from './options.ts';
import { buildLines, nameLapses, row, targetLines } from './summary.ts';
import { print, printJson, showProblems } from './terminal.ts';

/** It checks every block in the reader's browser. pinpress only prints its address. */
const PUBLIC_GATEWAY = 'inbrowser.link';

const EXAMPLES = [
  'publish ./notes --upload https://rpc.filebase.io/api/v0 --ipns blog',
  'publish ./notes --kubo http://127.0.0.1:5001 --ipns blog',
  'publish archive.car --car site.car',
  'publish k51… --pin-service https://pins.example.com --with-source',
];

async function addressLines({ site, targets }: PublishReport, siteUrl: string | undefined): Promise<string[]> {
  if (targets.every(({ kind }) => kind === 'car'))
    return ['', 'Upload the CAR file to any IPFS provider, or run: ipfs dag import FILE'];
  const name = targets.find(({ kind }) => kind === 'ipns')?.name;
  const namespace = name ? 'ipns' : 'ipfs';
  const id = name ?? site;
  const kubo = targets.find(({ kind }) => kind === 'kubo');
  const port = kubo && (await localGatewayPort(kubo.target));
  const link = port ? `http://${id}.${namespace}.localhost:${port}/` : `https://${id}.${namespace}.${PUBLIC_GATEWAY}/`;
  return [
    '',
    row('Address', `${namespace}://${id}/`),
    row('Gateway', `${link} (or /${namespace}/${id}/ on any gateway)`),
    row('DNSLink', `_dnslink.${siteUrl ? new URL(siteUrl).hostname : 'YOUR.DOMAIN'} TXT "dnslink=/${namespace}/${id}"`),
    row('ENS', `contenthash ${ensContentHash(namespace, id)}`),
    ...nameLapses(targets),
  ];
}

export function addPublish(program: Command): void {
  const command = program
    .command('publish')
    .description('build, then pin the site or write it as a CAR file')
    .argument('[source]', SOURCE_HELP);
  withFlags(command, { 'Where to:': [...PINNING, 'with-source', 'dry-run'], ...READING, ...SITE }, EXAMPLES).action(
    async (source: string | undefined, flags: Flags & { dryRun?: boolean }) => {
      const options = optionsOf(source, flags);
      const show = (report: PublishReport, ...closing: string[]): void => {
        const built = buildLines(report, flags.dryRun ? 'a temporary one' : (options.out ?? 'dist'));
        print(
          ...built,
          report.backup && row('Archive', report.backup),
          ...targetLines(report.targets, flags.dryRun),
          ...closing,
        );
      };
      const report = await publish(options).catch((error) => {
        if (error instanceof PublishError && !flags.json) show(error.report);
        throw error;
      });
      showProblems(report.problems);
      if (flags.json) printJson(report);
      else
        show(
          report,
          ...(flags.dryRun
            ? ['', 'This was a dry run: nothing was changed.']
            : await addressLines(report, options.siteUrl)),
        );
    },
  );
}
