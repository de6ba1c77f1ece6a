import { MalformedError } from '../support/errors.ts';
import { decodeUnicode } from '../support/text.ts';

/** The JSON in an archive's file, in any Unicode encoding. */
export function parseJson(bytes: Uint8Array): unknown {
  const text = decodeUnicode(bytes);
  if (text === undefined) throw new MalformedError('it is not UTF-8 or UTF-16 text');
  try {
    return JSON.parse(text);
  } catch {
    throw new MalformedError('it is not valid JSON');
  }
}
