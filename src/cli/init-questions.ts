import fs from 'node:fs';
import path from 'node:path';
import * as prompts from '@clack/prompts';
import { CONFIG_FILE, readConfigFile } from '../lib/config/config-file.ts';
import type { SettingsInput } from '../lib/config/settings.ts';
import { whyNoWorkflow } from '../lib/init/plan.ts';
import { checkFolder, checkSettings, type InitRequest } from '../lib/init/request.ts';
import { titleFor } from '../lib/init/settings-file.ts';
import { findWriting } from '../lib/init/writing.ts';
import { isWriting, parseAddress } from '../lib/names/source.ts';
import { hasPinHost } from '../lib/publish/kinds.ts';
import { usageError } from '../lib/support/errors.ts';
import { askChoice, askText, askYesNo } from './prompts.ts';

type Known = Omit<InitRequest, 'dir'> & { dir: string | undefined };

const askFolder = (message: string, fallback: string): Promise<string> =>
  askText({ message, fallback, isPath: true, check: checkFolder });

async function askNewBlog(known: Known): Promise<InitRequest> {
  const dir = known.dir ?? (await askFolder('Which folder should it go in?', 'my-blog'));
  const title =
    known.settings.title ??
    (await askText({
      message: 'What is it called?',
      fallback: titleFor(dir),
      check: (title) => checkSettings({ title }),
    }));
  return { ...known, dir, isNew: true, settings: { ...known.settings, title } };
}

async function askOldBlog(known: Known): Promise<InitRequest> {
  const check = (folder: string): void => {
    if (!isWriting(folder)) throw usageError('not-found', `There is no folder ${folder}.`, undefined, { file: folder });
    checkFolder(folder);
  };
  for (;;) {
    const source = await askText({
      message: 'Which folder is it in?',
      fallback: known.dir ?? '.',
      isPath: true,
      check,
    });
    if (await findWriting(source))
      return { ...known, dir: known.dir ?? source, settings: { ...known.settings, source } };
    prompts.log.warn(`${source} holds no Markdown posts.`);
  }
}

async function askArchive(known: Known): Promise<InitRequest> {
  const source = await askText({
    message: 'What is your People Post id? A root CID or an IPNS name will do too.',
    example: '12D3KooW…',
    check: (source) => checkSettings({ source }),
  });
  const kind = parseAddress(source)?.kind;
  const settings = { ...known.settings, source };
  if (!settings.nameServer && (kind === 'user' || kind === 'handle')) {
    const nameServer = await askText({
      message: `What is your server's address?${kind === 'user' ? ' Leave it empty to look the id up on IPFS.' : ''}`,
      example: '/ip4/…/tcp/…/p2p/… or https://…',
      ...(kind === 'user' && { fallback: '' }),
      check: (nameServer) => checkSettings({ nameServer }),
    });
    if (nameServer) settings.nameServer = nameServer;
  }
  return {
    ...known,
    dir: known.dir ?? (await askFolder('Which folder should hold the settings?', 'my-blog')),
    settings,
  };
}

async function askOrigin(known: Known): Promise<InitRequest> {
  if (known.isNew) return askNewBlog(known);
  const { source } = known.settings;
  if (source) return { ...known, dir: known.dir ?? (await askFolder('Which folder should hold the settings?', '.')) };
  const here = known.dir ?? '.';
  if (fs.existsSync(path.join(here, CONFIG_FILE)) && readConfigFile(undefined, here).source) {
    prompts.log.info(`${path.join(here, CONFIG_FILE)} already says where the posts are.`);
    return { ...known, dir: here };
  }
  // With no folder named, the working one may be a home folder, and far too large to look through.
  const hasWriting = known.dir !== undefined && (await findWriting(known.dir));
  const ask = await askChoice(
    'What are you starting from?',
    [
      { value: askNewBlog, label: 'Nothing yet', hint: 'a new blog, with a sample post' },
      { value: askOldBlog, label: 'A blog or a folder of Markdown', hint: 'Hugo, Jekyll, Obsidian and others' },
      { value: askArchive, label: 'A People Post id' },
    ],
    hasWriting ? askOldBlog : askNewBlog,
  );
  return ask(known);
}

async function askTarget(): Promise<SettingsInput> {
  const target = await askChoice('Where will you publish it?', [
    { value: 'later', label: 'Decide later' },
    { value: 'upload', label: 'An IPFS provider', hint: 'needs its token, and no daemon' },
    { value: 'kubo', label: 'My own Kubo node' },
    { value: 'host', label: 'An ordinary web host', hint: 'you copy the built folder there' },
  ]);
  const askFor = async (message: string, fallback: string | undefined, settingsOf: (text: string) => SettingsInput) =>
    settingsOf(await askText({ message, fallback, check: (text) => checkSettings(settingsOf(text)) }));
  if (target === 'upload')
    return askFor("What is the provider's address?", 'https://rpc.filebase.io/api/v0', (url) => ({ upload: [url] }));
  if (target === 'kubo') return askFor("What is Kubo's RPC address?", 'http://127.0.0.1:5001', (kubo) => ({ kubo }));
  if (target === 'host') return askFor("What will the blog's address be?", undefined, (siteUrl) => ({ siteUrl }));
  return {};
}

/** Asks whatever the flags and any saved settings leave open. Nothing is written. */
export async function askQuestions(known: Known): Promise<InitRequest> {
  prompts.intro('pinpress');
  const request = await askOrigin(known);
  const saved = readConfigFile(undefined, request.dir);
  const given = { ...saved, ...request.settings };
  if (!hasPinHost(given) && !given.siteUrl && !given.car) Object.assign(request.settings, await askTarget());
  const settings = { ...saved, ...request.settings };
  if (!whyNoWorkflow(request.dir, settings.source ?? request.dir, settings))
    request.workflow ??= await askYesNo('Add a GitHub Actions workflow, to publish after each push and every hour?');
  prompts.outro('That is all.');
  return request;
}
