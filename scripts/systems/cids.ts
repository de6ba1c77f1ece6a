import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { writeBusyTheme } from '../rig/busy-theme.ts';
import { writePictureBlog } from '../rig/picture-blog.ts';
import { SAMPLE_DIR } from '../sample.ts';

const FLAGS = ['--out', 'site', '--cache', 'cache', '--state', 'state', '--json'];

/** One install of pinpress. */
export interface System {
  /** A folder of its own, in which the builds are made. */
  dir: string;
  /** The words that start the command. */
  command: string[];
  env?: NodeJS.ProcessEnv;
}

/** Gives the site's CID. Each build goes over the one before, so that replacing and removing files is tried too. */
function build({ dir, command: [program = '', ...start], env }: System, args: string[]): string {
  // Under Wine, Node can write to a file but not to a pipe.
  const files = ['stdout', 'stderr'].map((name) => path.join(dir, name));
  const descriptors = files.map((file) => fs.openSync(file, 'w'));
  const [stdout = '', stderr = ''] = files;
  try {
    const options = { cwd: dir, env: { ...process.env, ...env }, stdio: ['ignore' as const, ...descriptors] };
    execFileSync(program, [...start, 'build', ...args, ...FLAGS], options);
    return JSON.parse(fs.readFileSync(stdout, 'utf8')).site;
  } catch (cause) {
    const said = fs.readFileSync(stderr, 'utf8') + fs.readFileSync(stdout, 'utf8');
    throw new Error(`pinpress build ${args.join(' ')} failed in ${dir}:\n${said}`, { cause });
  } finally {
    for (const descriptor of descriptors) fs.closeSync(descriptor);
  }
}

/** Builds the sample, a blog of pictures, that blog with a theme, and any `others`. Gives each site's CID. */
export function siteCids(system: System, others: string[] = []): Record<string, string> {
  const { dir } = system;
  const copy = (source: string, name: string): string => {
    fs.cpSync(source, path.join(dir, name), { recursive: true });
    return name;
  };
  writePictureBlog(path.join(dir, 'pictures'));
  writeBusyTheme(path.join(dir, 'theme'));
  const builds: [name: string, ...args: string[]][] = [
    ['the sample', copy(SAMPLE_DIR, 'sample')],
    ['pictures', 'pictures'],
    ['pictures, with a theme', 'pictures', '--theme', 'theme'],
    ...others.map((source, n): [string, string] => [source, copy(source, `other-${n}-${path.basename(source)}`)]),
  ];
  return Object.fromEntries(builds.map(([name, ...args]) => [name, build(system, args)]));
}
