// Changes to Astro's renderer, made as it is bundled into a theme. Astro's version is pinned for their sake, and
// tests/render/internals.test.ts fails when one no longer applies.

interface Patch {
  /** Under Astro's `runtime/server/`. */
  files: string[];
  find: string | RegExp;
  replacement: string;
}

interface PatchPlugin {
  name: string;
  transform(code: string, id: string): string | undefined;
  buildEnd(error?: Error): void;
}

const RUNTIME = '/astro/dist/runtime/server/';

/** Astro leaves an attribute unescaped if it looks like a URL with a query, so a title could close the quote. */
const ESCAPE_EVERY_ATTRIBUTE: Patch = {
  files: ['render/util.js'],
  find: 'toAttributeString(value, false)',
  replacement: 'toAttributeString(value, shouldEscape)',
};

/** Astro buffers every expression so that slow ones overlap. Ours wait for nothing, so buffers only cost time. */
const SKIP_BUFFERING: Patch = {
  files: ['render/util.js'],
  find: 'new BufferedRenderer(destination, renderFunction)',
  replacement: '{ flush: () => renderFunction(destination) }',
};

/** A page here is never a `Response`, and the first use of that global loads all of Node's HTTP client. */
const SKIP_RESPONSE_CHECKS: Patch = {
  files: ['escape.js', 'render/astro/render.js', 'render/common.js', 'render/component.js', 'render/slot.js'],
  find: /(?<![.\w])\w+ instanceof Response/g,
  replacement: 'false',
};

const outdated = (what: string): Error => new Error(`${what}; review src/lib/render/theme/astro-patches.ts.`);

function applyPatch(code: string, file: string, { find, replacement }: Patch): string {
  const patched = code.replaceAll(find, replacement);
  if (patched === code) throw outdated(`Astro's ${file} no longer has "${find}"`);
  return patched;
}

/** The Vite plugin that applies the patches, and fails if one does not apply. `astro dev` needs only the escaping. */
export function patchAstro(isBuild: boolean): PatchPlugin {
  const patches = isBuild ? [ESCAPE_EVERY_ATTRIBUTE, SKIP_BUFFERING, SKIP_RESPONSE_CHECKS] : [ESCAPE_EVERY_ATTRIBUTE];
  const files = patches.flatMap((patch) => patch.files);
  const unpatched = new Set(files);
  return {
    name: 'pinpress:patch-astro',
    transform(original, id) {
      const file = files.find((name) => id.includes(RUNTIME + name));
      if (!file) return undefined;
      let code = original;
      for (const patch of patches) {
        if (patch.files.includes(file)) code = applyPatch(code, file, patch);
      }
      unpatched.delete(file);
      return code;
    },
    // Astro bundles the server first, so by the end of any bundle every file has been seen.
    buildEnd(error) {
      if (isBuild && !error && unpatched.size > 0) throw outdated(`Astro no longer loads ${[...unpatched].join(', ')}`);
    },
  };
}
