import picomatch from 'picomatch';
import { orNothing } from '../../../support/or-nothing.ts';

/** Syntax that JavaScript would accept with another meaning: POSIX classes, `\Q…\E` and `\pL`. */
const MISREAD = /\[:\^?\w+:\]|(?<!\\)\\(Q|[pP][^{])/;
const LEADING_FLAGS = /^\(\?([imsu]+)\)/;
const ESCAPES: Record<string, string> = { A: '^', z: '$', Z: '$' };

/** A regular expression of Go or Python, if JavaScript has one that means the same. */
export function foreignRegExp(pattern: string, flags = ''): RegExp | undefined {
  if (MISREAD.test(pattern)) return undefined;
  const ownFlags = LEADING_FLAGS.exec(pattern)?.[1]?.replace('u', '') ?? '';
  const source = pattern
    .replace(LEADING_FLAGS, '')
    .replaceAll('(?P<', '(?<')
    .replace(/\\(.)/g, (escaped, letter) => ESCAPES[letter] ?? escaped);
  const unicodeFlag = /\\p\{/i.test(source) ? 'u' : '';
  return orNothing(() => new RegExp(source, [...new Set(flags + ownFlags + unicodeFlag)].join('')));
}

/** `a/b/c.md` gives `a`, `a/b` and `a/b/c.md`: a pattern that leaves out a folder leaves out all that is in it. */
export function withParents(file: string): string[] {
  return file.split('/').map((_name, index, names) => names.slice(0, index + 1).join('/'));
}

/** Whether a file is matched by one of the patterns, or lies in a folder that is. They start from `root`. */
export function underGlobs(patterns: string[], root = ''): (file: string) => boolean {
  const globs = patterns.map((pattern) => pattern.trim().replace(/^\.?\/|\/$/g, ''));
  // Blank lines, comments and negations match nothing; `!(…)` is a pattern.
  const positive = globs.filter((glob) => /^([^#!]|!\()/.test(glob));
  const matches = picomatch(positive.flatMap((glob) => [glob, `${glob}/**`]));
  return (file) => file.startsWith(root) && matches(file.slice(root.length));
}
