import { limitsSchema } from '../../config/limits.ts';
import { plainText } from '../../content/markdown/plain-text.ts';
import { MARKDOWN } from '../../names/source.ts';
import { oneLine, truncate } from '../../support/text.ts';
import { orFault, splitFrontMatter, textIn } from '../front-matter/parse.ts';
import { type Cause, leftOut } from '../report.ts';
import type { Listing } from '../source/files.ts';
import type { Generator, Identity } from './generator.ts';

const README = /^readme\.(md|markdown|mdx)$/i;
const REPOSITORY_DOCUMENT =
  /^(readme([._-][a-z]{2}([_-][a-z]{2,4})?)?|licen[cs]e|contributing|code[_-]of[_-]conduct)\.\w+$/i;
/** In lower case, these may as well be the subject of a note. */
const DOCUMENT_IN_CAPITALS =
  /^(CHANGELOG|CHANGES|SECURITY|SUPPORT|AUTHORS|CONTRIBUTORS|AGENTS|CLAUDE|LICEN[CS]E-\w+)\.\w+$/;
const SURELY_TEMPLATE = /(^|\/)(_templates?[/.]|templates\/.*\.html$|(\w+_)?TEMPLATE[/.])/;
const MAYBE_TEMPLATE = /(^|\/)templates?(\/|\.\w+$)/i;
/** What an editor fills in when a note is made from a template. */
const PLACEHOLDER = /^(#+|\w+:) +["']?(\{\{|<%|YYYY-)/m;
/** Groups: the text of a `#` heading, of an underlined one, or of an `<h1>`. */
const TOP_HEADING = /^(?:#[ \t]+(.+)|(\S.*)\n=+[ \t]*$|[ \t]*<h1\b[^>]*>([\s\S]{1,500}?)<\/h1>)/m;
const COMMENT_OR_CODE = /<!--[\s\S]*?(-->|$)|```[\s\S]*?(```|$)/g;
const NO_PARAGRAPH = /^\s*([-*+] |\d+\. |\||```|---)/;
const QUOTE_MARK = /^ *>[ >]*(\[!\w+\])?/gm;
const PICTURE_OR_TAG = /!\[[^\]]*\][([][^)\]]*[)\]]|<[^<>]*>/g;
const EMPTY_LINK = /\[\s*\][([][^)\]]*[)\]]/g;
const MAX_DESCRIPTION = 300;

/** Badges and logos are no part of a name. */
function wordsOf(markdown: string): string {
  const withoutPictures = markdown.replace(QUOTE_MARK, '').replace(PICTURE_OR_TAG, '').replace(EMPTY_LINK, '');
  return oneLine(plainText(withoutPictures, limitsSchema.parse({})));
}

function identityOf({ paths, read }: Listing): Identity {
  const readme = paths.find((file) => README.test(file));
  const parts = readme && orFault(() => splitFrontMatter(read(readme)));
  if (!parts || parts instanceof Error) return {};
  const { fields, body } = parts;
  const opening = body.slice(0, 5000).replace(COMMENT_OR_CODE, '');
  const heading = TOP_HEADING.exec(opening);
  const [introduction = ''] = opening.slice(heading ? heading.index + heading[0].length : 0).split(/^#+ /m);
  const paragraphs = introduction.split(/\n\s*\n/).filter((block) => !NO_PARAGRAPH.test(block));
  const description = textIn(fields, 'description') ?? paragraphs.map(wordsOf).find(Boolean);
  return {
    title: textIn(fields, 'title') ?? wordsOf(heading?.slice(1).find(Boolean)?.replace(/ #+$/, '') ?? ''),
    description: description && truncate(description, MAX_DESCRIPTION),
  };
}

function whyNoContent(file: string, { paths, read }: Listing): Cause | undefined {
  if (REPOSITORY_DOCUMENT.test(file) || DOCUMENT_IN_CAPITALS.test(file)) return leftOut('skipped-repository-document');
  if (SURELY_TEMPLATE.test(file) || (MAYBE_TEMPLATE.test(file) && PLACEHOLDER.test(read(file))))
    return leftOut('skipped-template');
  // Among numbered posts, it is one of them.
  return /^404\.\w+$/.test(file) && !paths.includes(file.replace('404', '403'))
    ? leftOut('skipped-generator-file', 'the 404 page')
    : undefined;
}

/** Any folder of Markdown. Its README names it, and no syntax is added. */
export const plain: Generator = {
  name: 'plain',
  detect: () => true,
  async open(listing) {
    const isWriting = (file: string): boolean =>
      MARKDOWN.test(file) && !whyNoContent(file, listing) && listing.read(file).trim() !== '';
    const hasPosts = listing.paths.some(isWriting);
    const identity = identityOf(listing);
    return {
      identity: hasPosts ? identity : { title: identity.title },
      // A README with nothing beside it is the one post.
      whyNoContent: (file) => (README.test(file) && !hasPosts ? undefined : whyNoContent(file, listing)),
    };
  },
};
