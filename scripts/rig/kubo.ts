import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';

/** Resolves once `child` prints `words`. */
export function whenReady(child: ChildProcess, words: string): Promise<void> {
  let output = '';
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream?.on('data', (chunk) => {
        output = (output + chunk).slice(-5000);
        if (output.includes(words)) resolve();
      });
    }
    child.once('exit', () => reject(new Error(`It ended before it was ready:\n${output}`)));
  });
}

export async function stopProcess(child: ChildProcess | undefined): Promise<void> {
  if (child?.exitCode !== null || child.signalCode !== null) return;
  child.kill();
  await once(child, 'exit');
}

/** A real Kubo daemon on loopback, with no peers. It keeps its ports across a restart. */
export class Kubo {
  /** `http://127.0.0.1:PORT`, without `/api/v0`. */
  api = '';
  gateway = '';
  readonly repo: string;
  readonly #binary: string;
  readonly #env: NodeJS.ProcessEnv;
  #daemon: ChildProcess | undefined;

  constructor(binary: string, repo: string, env: NodeJS.ProcessEnv = {}) {
    this.repo = repo;
    this.#binary = binary;
    this.#env = { ...process.env, IPFS_PATH: repo, IPFS_TELEMETRY: 'off', ...env };
  }

  /** Runs an `ipfs` command, and gives its output. */
  async run(...args: string[]): Promise<string> {
    return (await promisify(execFile)(this.#binary, args, { env: this.#env, maxBuffer: 2 ** 28 })).stdout.trim();
  }

  /** `config` is laid over the sections of Kubo's own. Without `--offline` it still knows of no peer to dial. */
  async start(config: Record<string, object> = {}, flags = ['--offline']): Promise<this> {
    const file = path.join(this.repo, 'config');
    if (!fs.existsSync(file)) await this.run('init', '--profile=test,unixfs-v1-2025');
    const saved = JSON.parse(fs.readFileSync(file, 'utf8'));
    const multiaddr = (url: string): string => `/ip4/127.0.0.1/tcp/${new URL(url).port}`;
    if (this.api) Object.assign(saved.Addresses, { API: multiaddr(this.api), Gateway: multiaddr(this.gateway) });
    for (const [section, values] of Object.entries(config)) saved[section] = { ...saved[section], ...values };
    fs.writeFileSync(file, JSON.stringify(saved));

    this.#daemon = spawn(this.#binary, ['daemon', ...flags], { env: this.#env });
    await whenReady(this.#daemon, 'Daemon is ready');
    const urlIn = (name: string): string =>
      `http://127.0.0.1:${/\d+$/.exec(fs.readFileSync(path.join(this.repo, name), 'utf8').trim())}`;
    this.api = urlIn('api');
    this.gateway = urlIn('gateway');
    return this;
  }

  /** Where other peers reach an online node, ending in its id. */
  async peerAddress(): Promise<string> {
    const { Addresses }: { Addresses: string[] } = JSON.parse(await this.run('id'));
    return Addresses.find((address) => /^\/ip4\/127\.0\.0\.1\/tcp\/\d+\/p2p\//.test(address)) as string;
  }

  /** Ends it as a crash would. */
  kill(): void {
    this.#daemon?.kill('SIGKILL');
  }

  stop(): Promise<void> {
    return stopProcess(this.#daemon);
  }
}
