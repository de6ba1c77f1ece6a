import { MARKDOWN } from '../../names/source.ts';
import { orNothing } from '../../support/or-nothing.ts';
import { type Fields, fieldsOrNone, frontMatterOf, isYes, listIn, parseFields, textIn } from '../front-matter/parse.ts';
import { leftOut, type WarnOfFile } from '../report.ts';
import type { Listing } from '../source/files.ts';
import type { MaskedText } from '../syntax/masked-text.ts';
import type { BlogRules, Generator } from './generator.ts';
import type { SettingsReader } from './settings-reader.ts';
import { joinFolder } from './shared/project-scripts.ts';

/** `==text==` */
const HIGHLIGHT = /(?<![=\w])==(?=[^\s=])([^\n=]{1,1000})(?<=\S)==/g;
/** `^id` at the end of a line. */
const BLOCK_ID = / \^[a-z\d-]{4,40}$/gim;
/** `^[text]` */
const INLINE_FOOTNOTE = /\^\[([^[\]\n]{1,2000})\]/g;
const INLINE_TAG = /(?<=^|\s)#[\p{L}_](?:\p{Join_Control}?[\p{L}\p{N}\p{M}_/-])*/gu;
const OPENS_WITH_TOP_HEADING = /^\s*(# |.+\n=+\n)/;

/** Obsidian Publish's mark, and the Digital Garden plugin's. */
const PUBLISH_KEYS = ['publish', 'dgpublish'];
const saysPublish = (fields: Fields): boolean => PUBLISH_KEYS.some((key) => isYes(fields, key));

/** An "excluded files" filter is the start of a path, or a regular expression between slashes. */
function filterOf(filter: string, warn: WarnOfFile): (file: string) => boolean {
  const pattern = /^\/(.+)\/$/.exec(filter)?.[1];
  if (!pattern) return (file) => file.toLowerCase().startsWith(filter.toLowerCase());
  const expression = orNothing(() => new RegExp(pattern, 'i'));
  if (expression) return (file) => expression.test(file);
  const reason = `the excluded files filter ${filter} is no regular expression, and excludes nothing`;
  warn({ code: 'unreadable-settings', file: '.obsidian/app.json', reason });
  return () => false;
}

/** Reads a vault's own settings, in `.obsidian/`. */
async function openVault(listing: Listing, { warn }: SettingsReader): Promise<BlogRules> {
  const settings = (name: string): Fields =>
    fieldsOrNone(() => parseFields(listing.read(`.obsidian/${name}.json`), 'json'));
  const [app, publish] = [settings('app'), settings('publish')];
  const isIn = (folders: (string | undefined)[], file: string): boolean =>
    folders.some((folder) => folder && joinFolder(folder) && file.startsWith(joinFolder(folder)));
  const templates = [
    textIn(settings('templates'), 'folder'),
    textIn(settings('plugins/templater-obsidian/data'), 'templatesfolder'),
  ];
  const attachments = textIn(app, 'attachmentfolderpath') ?? '/';
  const filters = listIn(app, 'userignorefilters').map((filter) => filterOf(filter, warn));
  const included = listIn(publish, 'included');
  const isMarked = (file: string): boolean => {
    const text = MARKDOWN.test(file) ? listing.read(file) : '';
    return text.includes('publish') && saysPublish(frontMatterOf(text));
  };
  // Once a writer picks notes to publish, the rest are not meant for anyone.
  const isSelective = included.length > 0 || listing.paths.some(isMarked);

  return {
    staticRoots: [joinFolder(attachments)],
    keepsLineBreaks: !isYes(app, 'strictlinebreaks'),
    isPrivate(file) {
      // Writers exclude the attachment folder to tidy their searches, and still embed what is in it.
      if (!MARKDOWN.test(file) && isIn([attachments], file)) return false;
      return filters.some((matches) => matches(file)) || (isIn(listIn(publish, 'excluded'), file) && !isMarked(file));
    },
    whyNoContent(file) {
      if (isIn(templates, file)) return leftOut('skipped-template');
      return file.endsWith('.excalidraw.md') ? leftOut('skipped-other-format', 'a drawing') : undefined;
    },
    roleOf({ file, fields }) {
      if (!isSelective || saysPublish(fields) || isIn(included, file)) return undefined;
      return leftOut('skipped-unmarked', 'it lacks "publish: true", in a vault that picks notes to publish');
    },
    oldUrls({ file, fields }) {
      const permalink = textIn(fields, 'permalink', 'dgpermalink')?.replace(/^\//, '');
      const byPath = publish.size > 0 ? [file.replace(MARKDOWN, '').replaceAll(' ', '+')] : [];
      return permalink ? [permalink, ...byPath] : byPath;
    },
  };
}

function rewriteSyntax(body: MaskedText): void {
  body.replace(HIGHLIGHT, (_all, text) => `<mark>${text}</mark>`);
  body.replace(BLOCK_ID, () => '');
  const footnotes: string[] = [];
  body.replace(INLINE_FOOTNOTE, (_all, text) => {
    footnotes.push(text);
    return `[^inline-${footnotes.length}]`;
  });
  body.text += footnotes.map((text, index) => `\n\n[^inline-${index + 1}]: ${text}`).join('');
}

/** An Obsidian vault. */
export const obsidian: Generator = {
  name: 'Obsidian',
  detect: ({ top }) => top.includes('.obsidian'),
  isEditor: true,
  open: openVault,
  syntax: { hasNoEmoji: true },
  linksByName: true,
  whyNoPost: (file) => (/^_?templates\//i.test(file) ? leftOut('skipped-template') : undefined),
  markdownComment: /%%[\s\S]*?%%/g,
  // The file's name is the title, and any heading but a first-level one at the top is a section's.
  defaultTitle: (fileName, text) => (fileName && !OPENS_WITH_TOP_HEADING.test(text) ? fileName : undefined),
  inlineTags: (text) => text.match(INLINE_TAG) ?? [],
  rewriteSyntax,
};
