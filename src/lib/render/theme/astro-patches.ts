// Changes to Astro's renderer, made as it is bundled into a theme. Astro's version is pinned for their sake.

interface Patch {
  /** Under Astro's `runtime/server/`. */
  file: string;
  find: string;
  put: string;
}

const RUNTIME = '/astro/dist/runtime/server/';

/** Astro leaves an attribute unescaped if it looks like a URL with a query, so a title could close the quote. */
const ESCAPE_EVERY_ATTRIBUTE: Patch = {
  file: 'render/util.js',
  find: 'toAttributeString(value, false)',
  put: 'toAttributeString(value, shouldEscape)',
};

/** Astro buffers every expression so that slow ones overlap. Ours wait for nothing, and are written in their turn. */
const WRITE_IN_TURN: Patch = {
  file: 'render/util.js',
  find: 'new BufferedRenderer(destination, renderFunction)',
  put: '{ flush: () => renderFunction(destination) }',
};

/** A page here is never a response, and to ask loads all of Node's HTTP client. */
const IS_RESPONSE = /(?<![.\w])\w+ instanceof Response/g;

export function patchAstro(isBuild: boolean): {
  name: string;
  transform(code: string, id: string): string | undefined;
} {
  const patches = isBuild ? [ESCAPE_EVERY_ATTRIBUTE, WRITE_IN_TURN] : [ESCAPE_EVERY_ATTRIBUTE];
  return {
    name: 'pinpress:patch-astro',
    transform(original, id) {
      if (!id.includes(RUNTIME)) return undefined;
      let code = isBuild ? original.replace(IS_RESPONSE, 'false') : original;
      for (const { find, put } of patches.filter(({ file }) => id.includes(RUNTIME + file))) {
        if (!code.includes(find)) throw new Error(`Astro no longer has "${find}"; review astro-patches.ts.`);
        code = code.replace(find, put);
      }
      return code;
    },
  };
}
