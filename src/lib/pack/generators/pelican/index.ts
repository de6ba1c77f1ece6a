import { MARKDOWN } from '../../../names/source.ts';
import { textIn } from '../../front-matter/parse.ts';
import { leftOut } from '../../report.ts';
import type { Listing } from '../../source/files.ts';
import type { BlogRules, Generator, Role, SourceFile } from '../generator.ts';
import type { SettingsReader } from '../settings-reader.ts';
import { loadTransliterator } from '../shared/urls.ts';
import { PelicanContent } from './content.ts';
import { hasPelicanHeader, splitPelicanFile } from './header.ts';
import { identityOf, readSettings, settingsFilesOf } from './settings.ts';
import { PelicanUrls } from './urls.ts';

/** How many files are looked at, to tell Pelican's writing where its settings are missing. */
const SAMPLE_SIZE = 20;

function roleByStatus({ fields }: SourceFile): Role | undefined {
  const status = textIn(fields, 'status')?.toLowerCase() ?? 'published';
  if (status === 'published') return undefined;
  return status === 'hidden' ? 'unlisted' : leftOut('skipped-unmarked', 'its status is not "published"');
}

async function open(listing: Listing, reader: SettingsReader): Promise<BlogRules> {
  const settings = await readSettings(listing, reader);
  const content = new PelicanContent(settings, listing, reader);
  const urls = new PelicanUrls(settings, content, await loadTransliterator());
  return {
    identity: identityOf(settings),
    contentRoots: [content.root],
    staticRoots: [content.root],
    feedUrls: urls.feeds(),
    isPrivate: (file) => content.isPrivate(file),
    splitFrontMatter: splitPelicanFile,
    inheritedFields: (file) => content.metadataOf(file),
    roleOf(source) {
      const isDescribed = textIn(source.fields, 'title', 'date') !== undefined;
      if (!isDescribed) return leftOut('skipped-incomplete', 'Pelican does not publish a file with no title');
      return roleByStatus(source) ?? (content.kindOf(source.file) === 'PAGE' ? 'page' : undefined);
    },
    oldUrls: (post) => urls.of(post),
    tagAt: (url) => urls.tagAt(url),
  };
}

/** Pelican, whose settings are Python and whose front matter has no fences. */
export const pelican: Generator = {
  name: 'Pelican',
  detect: (listing) => settingsFilesOf(listing).length > 0,
  open,
  isProject: true,
  syntax: { templates: 'liquid tags', markdown: 'python' },
};

/** Pelican's content folder alone. Its old URLs cannot be known, but its drafts must stay private. */
export const pelicanContent: Generator = {
  ...pelican,
  isProject: false,
  detect({ paths, read }) {
    const sample = paths.filter((file) => MARKDOWN.test(file)).slice(0, SAMPLE_SIZE);
    const headed = sample.filter((file) => hasPelicanHeader(read(file)));
    return headed.length > 0 && headed.length >= sample.length / 2;
  },
  open: async () => ({ splitFrontMatter: splitPelicanFile }),
};
