// A vault's own settings, in `.obsidian/`.
import { MARKDOWN } from '../../names/source.ts';
import {
  type Fields,
  fieldsOrNone,
  isYes,
  listIn,
  parseFields,
  splitFrontMatter,
  textIn,
} from '../front-matter/parse.ts';
import type { BlogRules } from './blog-rules.ts';
import type { Listing } from './generator.ts';
import { readHidden } from './shared/hidden-file.ts';
import { asFolder } from './shared/project-scripts.ts';

type Warn = (file: string, reason: string) => void;

/** Obsidian Publish's mark, and the Digital Garden plugin's. */
const PUBLISH_KEYS = ['publish', 'dgpublish'];
const saysPublish = (fields: Fields): boolean => PUBLISH_KEYS.some((key) => isYes(fields, key));

/** An "excluded files" filter is the start of a path, or a regular expression between slashes. */
function filterOf(filter: string, warn: Warn): (file: string) => boolean {
  const pattern = /^\/(.+)\/$/.exec(filter)?.[1];
  if (!pattern) return (file) => file.toLowerCase().startsWith(filter.toLowerCase());
  try {
    const expression = new RegExp(pattern, 'i');
    return (file) => expression.test(file);
  } catch {
    warn('.obsidian/app.json', `the excluded files filter ${filter} is no regular expression, and excludes nothing`);
    return () => false;
  }
}

export async function openVault(listing: Listing, warn: Warn): Promise<BlogRules> {
  const settings = (name: string): Fields =>
    fieldsOrNone(() => parseFields(readHidden(listing, `.obsidian/${name}.json`), 'json'));
  const [app, publish] = [settings('app'), settings('publish')];
  const isIn = (folders: (string | undefined)[], file: string): boolean =>
    folders.some((folder) => folder && asFolder(folder) && file.startsWith(asFolder(folder)));
  const templates = [
    textIn(settings('templates'), 'folder'),
    textIn(settings('plugins/templater-obsidian/data'), 'templatesfolder'),
  ];
  const attachments = textIn(app, 'attachmentfolderpath') ?? '/';
  const filters = listIn(app, 'userignorefilters').map((filter) => filterOf(filter, warn));
  const included = listIn(publish, 'included');
  const isMarked = (file: string): boolean => {
    const text = MARKDOWN.test(file) ? listing.read(file) : '';
    return text.includes('publish') && saysPublish(fieldsOrNone(() => splitFrontMatter(text).fields));
  };
  // Once a writer picks notes to publish, the rest are not meant for anyone.
  const isSelective = included.length > 0 || listing.paths.some(isMarked);

  return {
    staticRoots: [asFolder(attachments)],
    keepsLineBreaks: !isYes(app, 'strictlinebreaks'),
    isPrivate(file) {
      // Writers exclude the attachment folder to tidy their searches, and still embed what is in it.
      if (!MARKDOWN.test(file) && isIn([attachments], file)) return false;
      return filters.some((matches) => matches(file)) || (isIn(listIn(publish, 'excluded'), file) && !isMarked(file));
    },
    whyNoContent(file) {
      if (isIn(templates, file)) return 'a template';
      return file.endsWith('.excalidraw.md') ? 'a drawing' : undefined;
    },
    roleOf({ file, fields }) {
      if (!isSelective || saysPublish(fields) || isIn(included, file)) return undefined;
      return { kind: 'left out', reason: 'it lacks "publish: true", in a vault that picks notes to publish' };
    },
    oldUrls({ file, fields }) {
      const permalink = textIn(fields, 'permalink', 'dgpermalink')?.replace(/^\//, '');
      const byPath = publish.size > 0 ? [file.replace(MARKDOWN, '').replaceAll(' ', '+')] : [];
      return permalink ? [permalink, ...byPath] : byPath;
    },
  };
}
