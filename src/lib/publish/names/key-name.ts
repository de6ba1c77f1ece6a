import { UsageError } from '../../support/errors.ts';

export const KEY_VARIABLE = 'PINPRESS_IPNS_KEY';

/** Fit for a file's name on any system. An IPNS name, at 62 characters, passes too. */
export const isKeyName = (text: string): boolean => /^\w[\w.-]{0,63}$/.test(text);

/** The message does not quote the text, which may be the key itself, given by mistake. */
export function checkKeyName(text: string): void {
  if (isKeyName(text)) return;
  throw new UsageError(
    'That is no name for a key.',
    `Use up to 64 letters, digits, dots and dashes, such as "blog". The key itself goes in ${KEY_VARIABLE}, or to "pinpress key import".`,
  );
}
