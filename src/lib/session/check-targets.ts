// Refuses, before any work is done, to write over what the run reads.

import type { Settings } from '../config/settings.ts';
import type { BlockStore } from '../ipfs/block-store.ts';
import type { Source } from '../names/source.ts';
import { checkCarTarget } from '../publish/hosts/car.ts';
import { refuseDangerous, refuseForeign } from '../render/output/guard.ts';
import type { Cache } from '../storage/cache.ts';

interface RunFiles {
  settings: Pick<Settings, 'theme' | 'car'>;
  blocks: Pick<BlockStore, 'cars'>;
  cache: Pick<Cache, 'dir'>;
  stateDir: string;
  out: string;
}

export function checkOutputFolder(dir: string, { settings, blocks, cache, stateDir }: RunFiles, source: Source): void {
  refuseDangerous(dir, {
    'the source': 'file' in source ? source.file : undefined,
    ...Object.fromEntries(blocks.cars.map(({ name }) => [`the source ${name}`, name])),
    'the theme': settings.theme,
    'the cache': cache.dir,
    'the state folder': stateDir,
  });
  refuseForeign(dir);
}

export function checkCarFile({ settings, blocks, out }: RunFiles): void {
  const inputs = blocks.cars.map(({ name }) => name);
  if (settings.car) checkCarTarget(settings.car, inputs, { 'the site': out, 'the theme': settings.theme });
}
