import fs from 'node:fs';
import path from 'node:path';
import { errorCode, pinpressError } from '../support/errors.ts';
import type { Plan } from './plan.ts';

export interface Written {
  written: string[];
  /** Files that were there already, each with the lines to add to it by hand. */
  kept: { file: string; toAdd: string[] }[];
}

/** Makes an empty file. False where the name is taken, even by a link that leads nowhere. */
function claim(file: string): boolean {
  try {
    fs.closeSync(fs.openSync(file, 'wx'));
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

function makeFolder(folder: string): void {
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
    throw pinpressError(
      'not-a-folder',
      `${folder} is a file, where a folder is needed.`,
      'Move it, or choose another folder.',
      { file: folder },
    );
  }
}

/** Writes the files that do not exist yet. If one fails, those before it are removed, so that a second try starts clean. */
export function writePlan({ dir, files }: Plan): Written {
  const result: Written = { written: [], kept: [] };
  try {
    for (const { file, content, toAdd } of files) {
      const target = path.join(dir, file);
      makeFolder(path.dirname(target));
      if (!claim(target)) {
        result.kept.push({ file, toAdd });
        continue;
      }
      result.written.push(file);
      fs.writeFileSync(target, content);
    }
  } catch (error) {
    for (const file of result.written) fs.rmSync(path.join(dir, file));
    throw error;
  }
  return result;
}
