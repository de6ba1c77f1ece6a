import fs from 'node:fs';
import { checkStrippable, stripped } from '../../src/lib/content/media/strip/index.ts';

const FOLDER = new URL('../fixtures/recordings/', import.meta.url);

export const sample = (name) => fs.readFileSync(new URL(name, FOLDER));
export const SAMPLES = fs.readdirSync(FOLDER).filter((name) => name !== 'make.sh');
export const CLEAN = SAMPLES.filter((name) => name.startsWith('clean.'));
export const STRIPPABLE = SAMPLES.filter((name) => !/^clean\.|\.(tif|flv)$/.test(name));

export function sourceOf(bytes, chunkBytes = 1000) {
  return {
    size: bytes.length,
    *open() {
      for (let at = 0; at < bytes.length; at += chunkBytes) yield bytes.subarray(at, at + chunkBytes);
    },
  };
}

export async function strip(bytes, chunkBytes) {
  const source = sourceOf(bytes, chunkBytes);
  await checkStrippable(source);
  const chunks = [];
  for await (const chunk of stripped(source)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Numbers become 32-bit fields, and text is Latin-1. */
export function join(...parts) {
  const bytesOf = (part) =>
    typeof part === 'number' ? Buffer.from(part.toString(16).padStart(8, '0'), 'hex') : Buffer.from(part, 'latin1');
  return Buffer.concat(parts.map(bytesOf));
}

export const box = (type, ...parts) => join(8 + join(...parts).length, type, ...parts);
