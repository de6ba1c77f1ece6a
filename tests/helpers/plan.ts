import { readRoot } from '../../src/lib/archive/root.ts';
import { parseSettings } from '../../src/lib/config/parse-settings.ts';
import { withIdentity } from '../../src/lib/site/identity.ts';
import { loadOptions } from '../../src/lib/site/load/context.ts';
import { loadBlog } from '../../src/lib/site/load/index.ts';
import { planSite } from '../../src/lib/site/plan/index.ts';
import { Cache } from '../../src/lib/storage/cache.ts';
import { readerOver } from './rig.ts';
import { tempDir } from './workspace.ts';

/** Plans the site of a blog in memory. No page is rendered, and the jobs are taken out of their batches. */
export async function planned(archive, parts, input = {}, themeFiles = []) {
  const reader = readerOver(archive);
  const rootReader = readerOver(archive);
  const root = await readRoot(rootReader, await archive.blog(parts));
  const settings = withIdentity(parseSettings(input), root);
  const roots = { root, rootFindings: rootReader.findings, follows: new Map(), hide: [] };
  const options = loadOptions(settings, { cache: new Cache(tempDir()), observer: {} });
  const { library } = options;
  const { blog } = await loadBlog(reader, roots, options);
  const plan = planSite(blog, { settings, reader, library, theme: { facts: { theme: null }, files: themeFiles } });
  const jobsOf = (batches) => batches.flatMap((batch) => batch.jobs());
  return { ...plan, pages: jobsOf(plan.pages), files: jobsOf(plan.files), pageBatches: plan.pages };
}

/** Runs file jobs, and gives the text of each file by its path. */
export async function textsOf(jobs) {
  const files = (await Promise.all(jobs.map((job) => job.files()))).flat();
  return Object.fromEntries(files.map(({ path, content }) => [path, String(content)]));
}
