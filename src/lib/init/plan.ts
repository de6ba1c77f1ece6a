import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { CONFIG_FILE, readConfigFile } from '../config/config-file.ts';
import type { SettingsInput } from '../config/settings.ts';
import { parseAddress } from '../names/source.ts';
import { flagsFor, hasPinHost, TARGET_KINDS } from '../publish/kinds.ts';
import { keyNameFor } from '../publish/names/ipns/key-name.ts';
import { usageError } from '../support/errors.ts';
import { contains, realPath } from '../support/files.ts';
import { oneLine } from '../support/text.ts';
import { findOrigin, type Origin } from './origin.ts';
import { checkFolder, checkSettings, type InitRequest } from './request.ts';
import { newSettings, pathFrom, writtenIn } from './settings-file.ts';
import { ignoredPaths, samplePost, workflowFor } from './templates.ts';

const WORKFLOW_FILE = '.github/workflows/blog.yml';
/** Git would otherwise give each system its own line ends, and so a text attachment or a theme another hash. */
const KEEP_LINE_ENDS = '* -text';

export interface PlannedFile {
  /** From the blog's folder. */
  file: string;
  content: string;
  /** The lines that a file of this name, if there is one, still needs. */
  toAdd: string[];
}

export interface Plan {
  dir: string;
  origin: Origin;
  /** As they will be once anything in `toAdd` is added. Paths start from `dir`. */
  settings: SettingsInput;
  files: PlannedFile[];
}

/** Why a runner at GitHub could not publish this blog, if it could not. */
export function whyNoWorkflow(dir: string, source: string, settings: SettingsInput): string | undefined {
  if (settings.kubo) return 'it could not reach your Kubo node';
  const providers = TARGET_KINDS.filter(({ role, token }) => role === 'pins' && token);
  if (!hasPinHost(settings)) return `it needs ${providers.map(({ flag }) => `--${flag.name}`).join(' or ')}`;
  const isOutside = fs.existsSync(source) && !contains(realPath(dir), realPath(source));
  return isOutside ? `it would not have ${source}, which is outside ${dir}` : undefined;
}

function checkTogether({ dir, workflow }: InitRequest, { source }: Origin, settings: SettingsInput): void {
  if (settings.ipns && !hasPinHost(settings))
    throw usageError('bad-usage', '--ipns needs somewhere that pins the site.', `Add ${flagsFor('pins')}.`);
  if (!settings.nameServer && !fs.existsSync(source) && parseAddress(source)?.kind === 'handle')
    throw usageError(
      'bad-usage',
      `Only its server knows who ${source} is.`,
      'Add --name-server, or give your user id.',
    );
  const reason = workflow && whyNoWorkflow(dir, source, settings);
  if (reason)
    throw usageError(
      'bad-usage',
      `A workflow cannot publish this blog: ${reason}.`,
      'Leave out --workflow. "pinpress watch" publishes on a schedule from this machine.',
    );
}

function settingsFile(settings: SettingsInput, saved: SettingsInput): PlannedFile {
  const lacking = Object.entries(settings).filter(
    ([key, value]) => !isDeepStrictEqual(value, saved[key as keyof SettingsInput]),
  );
  return {
    file: CONFIG_FILE,
    content: `${JSON.stringify(settings, null, 2)}\n`,
    toAdd: lacking.map(([key, value]) => `"${key}": ${JSON.stringify(value)}`),
  };
}

/** One of Git's files, which hold a rule to a line. */
function gitFile(dir: string, file: string, lines: string[]): PlannedFile {
  const onDisk = path.join(dir, file);
  const isFile = fs.statSync(onDisk, { throwIfNoEntry: false })?.isFile();
  const bare = (line: string): string => oneLine(line).replace(/^\/|\/$/g, '');
  const present = isFile ? fs.readFileSync(onDisk, 'utf8').split('\n').map(bare) : [];
  return { file, content: `${lines.join('\n')}\n`, toAdd: lines.filter((line) => !present.includes(bare(line))) };
}

/** Works out every file, and refuses what is wrong, before anything is written. */
export async function planInit(request: InitRequest): Promise<Plan> {
  const { dir } = request;
  checkFolder(dir);
  checkSettings(request.settings);
  const hasSettings = fs.existsSync(path.join(dir, CONFIG_FILE));
  const savedHere = readConfigFile(undefined, dir);
  const saved = writtenIn(dir, savedHere);
  const origin = await findOrigin(request, savedHere);

  const chosen = writtenIn(dir, request.settings);
  // Saved settings that pin with no name do so on purpose, unless a workflow is now to keep one alive.
  const wantsName = hasPinHost(chosen) || (request.workflow && hasPinHost(saved));
  if (wantsName) chosen.ipns ??= saved.ipns ?? keyNameFor(dir);
  const fresh = newSettings(dir, origin, chosen);
  const settings = hasSettings ? { ...saved, source: fresh.source, ...chosen } : fresh;
  checkTogether(request, origin, settings);

  const files = [
    settingsFile(settings, saved),
    gitFile(dir, '.gitignore', ignoredPaths(settings.out ?? 'dist')),
    gitFile(dir, '.gitattributes', [KEEP_LINE_ENDS]),
  ];
  if (origin.kind === 'new')
    files.push({ file: `${pathFrom(dir, origin.source)}/sample.md`, content: samplePost(new Date()), toAdd: [] });
  if (request.workflow) files.push({ file: WORKFLOW_FILE, content: workflowFor(settings), toAdd: [] });
  return { dir, origin, settings, files };
}
