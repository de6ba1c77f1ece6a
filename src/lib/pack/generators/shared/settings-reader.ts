import { MalformedError } from '../../../support/errors.ts';
import { parseTable, type SettingsTree } from './config.ts';

/** Settings that may keep files private and were not understood. While there is one, no post is known to be public. */
export class PrivacyDoubts {
  readonly #warn: (file: string, reason: string) => void;
  #first: string | undefined;

  constructor(warn: (file: string, reason: string) => void) {
    this.#warn = warn;
  }

  add(file: string, cause: string, remedy: string): void {
    this.#first ??= `the settings may keep it private, as ${cause}; ${remedy}`;
    this.#warn(file, `${cause}, so the posts that it may keep private are left out; ${remedy}`);
  }

  /** A file that cannot be read gives no settings, and is a doubt if it mentions one of `privacySettings`. */
  readTable(file: string, text: string, privacySettings: RegExp): SettingsTree {
    try {
      return parseTable(file, text);
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
      if (privacySettings.test(`${file}\n${text}`)) this.add(file, error.message, 'correct that file');
      else this.#warn(file, `${error.message}; correct it to keep the blog's name and old URLs`);
      return {};
    }
  }

  throwIfAny(): void {
    if (this.#first) throw new MalformedError(this.#first);
  }
}
