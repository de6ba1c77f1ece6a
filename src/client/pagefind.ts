// The one place that uses Pagefind's private browser class, which scripts/generate.ts exports. Its public `mergeIndex`
// ranks each segment on its own scale, so results could not be merged in order. Pagefind's version is pinned, and
// tests/render/internals.test.ts fails when the class changes.

export interface Match {
  id: string;
  /** Where the term stands, counted in words. */
  words: number[];
  scores?: { search_term: string; pagefind_tf: number }[];
  matchedMetaFields?: string[];
  data(): Promise<{ raw_url: string; content: string; meta: { title?: string } }>;
}

export interface Segment {
  init(language: string, options: { load_wasm: boolean }): Promise<void>;
  /** Makes results carry the parts of their score. */
  enterPlaygroundMode(): Promise<void>;
  search(
    term: string | null,
    options: { filters: Record<string, string> },
  ): Promise<{ results: Match[]; search_keywords?: string[] }>;
  throttledFetch(url: string): Promise<Response>;
}

export interface Index {
  /** Newest first. */
  segments: { segment: Segment; posts: number }[];
  /** Pagefind carries on without a file that it could not fetch, and so would quietly find less. */
  failures: unknown[];
}

export async function openIndex(base: string): Promise<Index> {
  const listed = fetch(`${base}segments.json`, { cache: 'no-cache' }).then((reply): Promise<string[]> => reply.json());
  const [names, { PagefindInstance }] = await Promise.all([listed, import(/* @vite-ignore */ `${base}pagefind.js`)]);
  const failures: unknown[] = [];
  let runtime: Promise<void> | undefined;

  const open = async (name: string): Promise<Index['segments'][number]> => {
    const instance = new PagefindInstance({ basePath: `${base}${name}/`, metaCacheTag: '0' });
    const segment: Segment = instance;
    const fetchFile = segment.throttledFetch.bind(segment);
    segment.throttledFetch = (url) =>
      fetchFile(url.replace(`${name}/wasm.`, 'wasm.')).catch((error) => {
        failures.push(error);
        throw error;
      });
    // All segments share one copy of the WebAssembly.
    instance.loadWasm = (
      (load) => () =>
        (runtime ??= load('en'))
    )(instance.loadWasm.bind(instance));
    await segment.init('en', { load_wasm: true });
    await segment.enterPlaygroundMode();
    return { segment, posts: instance.languages.en.page_count };
  };
  return { segments: await Promise.all(names.map(open)), failures };
}
