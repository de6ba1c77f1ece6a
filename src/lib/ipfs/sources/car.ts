import { CarFile } from '../car-file.ts';
import type { SourceKind } from './source.ts';

/** A CAR file on this machine. Any text can be a path. */
export const car: SourceKind = {
  parse: (text) => text,
  openFile: (file) => CarFile.open(file),
};
