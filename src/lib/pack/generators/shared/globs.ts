import picomatch from 'picomatch';

/** Whether a file is matched by one of the patterns, or lies in a folder that is. They start from `root`. */
export function underGlobs(patterns: string[], root = ''): (file: string) => boolean {
  const globs = patterns.map((pattern) => pattern.trim().replace(/^\.?\/|\/$/g, ''));
  // Blank lines, comments and negations match nothing; `!(…)` is a pattern.
  const positive = globs.filter((glob) => /^([^#!]|!\()/.test(glob));
  const matches = picomatch(positive.flatMap((glob) => [glob, `${glob}/**`]));
  return (file) => file.startsWith(root) && matches(file.slice(root.length));
}
