import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';

export interface Run {
  seconds: number;
  /** Of the whole process tree; zero where there is no /proc. */
  peakMegabytes: number;
  stdout: string;
}

const SAMPLE_MS = 100;

function treeKilobytes(pid: number | string): number {
  try {
    const own = Number(/VmRSS:\s*(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0);
    const children = fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
    return children.reduce((sum, child) => sum + treeKilobytes(child), own);
  } catch {
    return 0;
  }
}

/** Times a whole process, from its start to its exit. */
export async function measure(command: string, args: string[], cwd: string): Promise<Run> {
  const started = performance.now();
  const child = spawn(command, args, { cwd });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].on('data', (chunk) => {
      output[name] += chunk;
    });
  }
  let peak = 0;
  const sampler = setInterval(() => {
    peak = Math.max(peak, treeKilobytes(child.pid ?? 0));
  }, SAMPLE_MS);
  const [code] = await once(child, 'close').finally(() => clearInterval(sampler));
  if (code !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${output.stderr.slice(-2000)}`);
  return { seconds: (performance.now() - started) / 1000, peakMegabytes: peak / 1000, stdout: output.stdout };
}

export function median<T extends { seconds: number }>(runs: T[]): T {
  return runs.toSorted((a, b) => a.seconds - b.seconds)[Math.floor(runs.length / 2)] as T;
}

export function spread(runs: { seconds: number }[]): string {
  const times = runs.map(({ seconds }) => seconds);
  return `${runs.length} runs, from ${Math.min(...times).toFixed(2)} to ${Math.max(...times).toFixed(2)} s`;
}
