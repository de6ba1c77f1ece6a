// Follows a page of the manual as its reader would.
import fs from 'node:fs';
import path from 'node:path';
import { marked } from 'marked';
import { expect, onTestFinished } from 'vitest';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { BIN, start, tempDir, writeFiles } from './workspace.ts';

const SETTINGS = 'pinpress.config.json';
const SERVER = /^pinpress (dev|preview)\b/;
/** What differs from run to run, or with the theme: times, sizes, ports, and counts of files and blocks. */
const VARYING = /[\d.,]+ (?:s\b|[kKM]?B\b|files?\b|blocks?\b|removed)|(?<=127\.0\.0\.1:)\d+/g;
/** The guides tell their reader to expect these two. */
const UNANNOUNCED_WARNING = /warning: (?!Skipped \(a draft\)|A new key was made)/;

export const readPage = (file) => fs.readFileSync(path.join(PACKAGE_DIR, file), 'utf8');

/** A `console` block shows what each command prints, and an `sh` block only the commands. */
function stepsIn({ lang, text }, paragraph) {
  if (lang === 'markdown') return [{ file: /`(\S+\.md)`/.exec(paragraph)[1], text }];
  if (lang === 'json') return [{ settings: text }];
  if (lang === 'sh') return text.split('\n').map((line) => ({ command: line.replace(/ +#.*/, '') }));
  expect(lang).toBe('console');
  return text
    .split(/^\$ /m)
    .slice(1)
    .map((part) => {
      const [command, ...lines] = part.trimEnd().split('\n');
      return { command, shown: lines.join('\n') };
    });
}

/** The steps of each code block. */
export function blocksOf(page) {
  const tokens = marked.lexer(page).filter(({ type }) => type !== 'space');
  return tokens.flatMap((token, index) => (token.type === 'code' ? [stepsIn(token, tokens[index - 1].raw)] : []));
}

function expectShown(printed, shown, command) {
  const steady = (text) => text.trimEnd().replace(VARYING, '#');
  const literal = (text) => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  const pattern = new RegExp(`^${steady(shown).split('…').map(literal).join('\\w+')}$`);
  // Only equality shows a readable difference.
  if (!pattern.test(steady(printed))) expect(printed.trimEnd(), command).toBe(shown);
}

export class ManualReader {
  cwd = tempDir();
  /** The address of the last server that was started. */
  served;
  #env;
  #standIns;
  #network;

  /** `standIns` maps a page's placeholders to real values. `network` holds settings that keep every run on loopback. */
  constructor({ standIns = {}, network = {} } = {}) {
    const home = writeFiles(tempDir(), { 'bin/pinpress': `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n` });
    fs.chmodSync(path.join(home, 'bin/pinpress'), 0o755);
    const folders = { XDG_CACHE_HOME: path.join(home, 'cache'), XDG_DATA_HOME: path.join(home, 'state') };
    this.#env = { ...folders, PATH: `${path.join(home, 'bin')}${path.delimiter}${process.env.PATH}` };
    this.#standIns = standIns;
    this.#network = network;
  }

  read(file) {
    return fs.readFileSync(path.join(this.cwd, file), 'utf8');
  }

  async follow(steps) {
    for (const { file, text, settings, command, shown } of steps) {
      if (file) writeFiles(this.cwd, { [file]: `${text}\n` });
      else if (settings) this.#addSettings(JSON.parse(this.#filledIn(settings)));
      else {
        const printed = await this.run(command);
        if (shown !== undefined) expectShown(printed, this.#filledIn(shown), command);
      }
    }
  }

  /** Gives what the command prints. A server is left running until the test ends. */
  async run(written, env = {}) {
    const command = this.#filledIn(written);
    const [, folder] = /^cd (\S+)$/.exec(command) ?? [];
    const [, name, value] = /^export (\w+)=(\S+)$/.exec(command) ?? [];
    if (folder) this.cwd = path.resolve(this.cwd, folder);
    if (name) this.#env[name] = value;
    if (folder || name) return '';

    if (fs.existsSync(path.join(this.cwd, SETTINGS))) this.#addSettings(this.#network);
    const options = { cwd: this.cwd, env: { ...this.#env, ...env } };
    if (SERVER.test(command)) return this.#serve(command, options);
    const { code, stdout, stderr } = await start('bash', ['-e', '-o', 'pipefail', '-c', command], options).done;
    expect(code, `${command}\n${stderr}`).toBe(0);
    expect(stderr, command).not.toMatch(UNANNOUNCED_WARNING);
    return stdout;
  }

  async #serve(command, options) {
    const { child, output, done } = start('bash', ['-c', `exec ${command}`], options);
    onTestFinished(async () => {
      child.kill('SIGINT');
      await done;
    });
    await expect
      .poll(() => output.stdout.includes('Ctrl+C') || child.exitCode !== null, { timeout: 120_000 })
      .toBe(true);
    expect(child.exitCode, output.stderr).toBeNull();
    [this.served] = /http:\S+/.exec(output.stdout);
    return output.stdout;
  }

  #filledIn(text) {
    return Object.entries(this.#standIns).reduce((filled, [from, to]) => filled.replaceAll(from, to), text);
  }

  #addSettings(settings) {
    const before = this.read(SETTINGS);
    const after = JSON.stringify({ ...JSON.parse(before), ...settings });
    if (after !== before) writeFiles(this.cwd, { [SETTINGS]: after });
  }
}
