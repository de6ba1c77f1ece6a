// Most front matter is a few lines of `key: value`, which the YAML parser takes ten times as long over.

/** Groups: the key and the value. */
const ENTRY = /^([A-Za-z][\w-]{0,99}): +(.+)$/;
/** Tabs, and characters that YAML may take for a line break or refuse. */
const UNUSUAL = /[^\n\x20-\x7e\xa1-\u167f\u2010-\u2027\u3001-\ufefe\uff00-\ufffd]/;
/** Starts with a letter, a digit or a slash, and holds nothing that could open a comment or end a key. */
const PLAIN = /^[\p{L}\p{N}/](?:[^:#]|:(?=[^ ]))*$/u;
/** With no escapes. */
const QUOTED = /^(?:"[^"\\]*"|'[^']*')$/;
const FLOW_LIST = /^\[([^[\]{}:]+)\]$/;

function scalarOf(written: string): string | undefined {
  if (QUOTED.test(written)) return written.slice(1, -1);
  return PLAIN.test(written) ? written : undefined;
}

function fieldOf(written: string): string | string[] | undefined {
  const listed = FLOW_LIST.exec(written)?.[1];
  if (listed === undefined) return scalarOf(written);
  const items = listed.split(',').map((item) => scalarOf(item.trim()));
  return items.every((item) => item !== undefined) ? items : undefined;
}

/** What the parser would give with every value as text, or nothing where the text is not of the simplest kind. */
export function readSimpleYaml(source: string): Record<string, string | string[]> | undefined {
  const lines = source.split('\n').filter(Boolean);
  if (lines.length === 0 || UNUSUAL.test(source)) return undefined;
  const fields: Record<string, string | string[]> = {};
  for (const line of lines) {
    const [, key, written = ''] = ENTRY.exec(line.trimEnd()) ?? [];
    const value = fieldOf(written);
    if (key === undefined || value === undefined) return undefined;
    fields[key] = value;
  }
  return fields;
}
