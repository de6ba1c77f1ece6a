// The values of a script that is read and never run: JSON's own, and `Computed` for all the rest.

/** As much as can be told of how a value is computed. */
export type Form =
  | { kind: 'unknown' }
  /** A function's parameter, or a property of one at any depth. */
  | { kind: 'parameter'; path: string[] }
  | { kind: 'call'; name: string; args: unknown[] }
  | { kind: 'function'; result: unknown }
  | { kind: 'choice'; options: unknown[] }
  | { kind: 'text'; parts: unknown[] };

/** A value that only running the script would give. It has no keys, so nothing mistakes it for data. */
export class Computed {
  readonly #form: Form;

  constructor(form: Form) {
    this.#form = form;
  }

  get form(): Form {
    return this.#form;
  }
}

export const UNKNOWN: Computed = new Computed({ kind: 'unknown' });
/** An object has this key if it may have others that cannot be named, as after a spread of something computed. */
export const OTHER_KEYS = '...';
const MOST_OPTIONS = 32;

export type Data = Record<string, unknown>;

export const isData = (value: unknown): value is Data =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Computed);

export const formOf = (value: unknown): Form | undefined => (value instanceof Computed ? value.form : undefined);

/** Everything that a value may turn out to be. */
export function optionsOf(value: unknown): unknown[] {
  const form = formOf(value);
  return form?.kind === 'choice' ? form.options : [value];
}

export function oneOf(values: unknown[]): unknown {
  const options = [...new Set(values.flatMap(optionsOf))];
  if (options.length > MOST_OPTIONS) return UNKNOWN;
  return options.length > 1 ? new Computed({ kind: 'choice', options }) : options[0];
}

/** What a function returns. Any other value is itself. */
export function resultOf(value: unknown): unknown {
  const form = formOf(value);
  return form?.kind === 'function' ? form.result : value;
}

function propertyOf(value: unknown, key: string): unknown {
  const form = formOf(value);
  if (form?.kind === 'parameter') return new Computed({ kind: 'parameter', path: [...form.path, key] });
  if (form?.kind === 'choice') return oneOf(form.options.map((option) => propertyOf(option, key)));
  if (value === undefined || value === null) return undefined;
  if (typeof value === 'object' && Object.hasOwn(value, key)) return (value as Data)[key];
  return isData(value) && !(OTHER_KEYS in value) ? undefined : UNKNOWN;
}

export const valueAt = (value: unknown, ...keys: string[]): unknown => keys.reduce(propertyOf, value);

/** A list's items. Any other value is a list of one. */
export const itemsOf = (value: unknown): unknown[] => [value ?? []].flat();

export const textsOf = (value: unknown): string[] => itemsOf(value).filter((item) => typeof item === 'string');

/** A setting's text. Of `process.env.URL || 'https://…'` and its like, the text that is not for a local preview. */
export function settingText(value: unknown): string | undefined {
  return textsOf(optionsOf(value)).find((text) => text.trim() && !/\/\/(localhost|127\.0\.0\.1)\b/.test(text));
}
