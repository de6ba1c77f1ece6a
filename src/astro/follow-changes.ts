import path from 'node:path';
import type { LoaderContext } from 'astro/loaders';
import { Turns } from '../lib/dev/turns.ts';
import { contains } from '../lib/support/files.ts';

export interface Followed {
  /** Files and folders, as absolute paths. */
  inputs: string[];
  /** Folders that a refresh, or Astro, writes to. They may lie inside an input. */
  outputs: string[];
}

/** Calls `refresh`, which must not throw, now and after an input changes. Calls never overlap. Waits for the first. */
export function followChanges(
  watcher: NonNullable<LoaderContext['watcher']>,
  { inputs, outputs }: Followed,
  refresh: () => Promise<void>,
): Promise<void> {
  const turns = new Turns(refresh);
  const onChange = (changed: string): void => {
    const file = path.resolve(changed);
    const isInside = (folder: string): boolean => contains(folder, file);
    if (inputs.some(isInside) && !outputs.some(isInside)) turns.soon();
  };
  watcher.add(inputs);
  for (const event of ['add', 'change', 'unlink'] as const) watcher.on(event, onChange);
  return turns.now();
}
