import sanitizeHtml from 'sanitize-html';
import type { Budget } from './budget.ts';
import { AUTHOR_TAGS } from './tags.ts';
import { LINK_SCHEMES } from './urls.ts';

const MATH_TAGS =
  `math mi mn mo ms mtext mspace mrow mfrac msqrt mroot mstyle merror mpadded mphantom menclose msub msup msubsup
  munder mover munderover mmultiscripts mprescripts none mtable mtr mtd semantics`.split(/\s+/);
const MATH_ATTRIBUTES =
  `display displaystyle scriptlevel mathvariant mathcolor mathbackground mathsize stretchy symmetric fence form
  separator largeop movablelimits lspace rspace minsize maxsize accent accentunder linethickness width height depth voffset
  notation columnalign columnspacing rowspacing style`.split(/\s+/);
const PLAYER = ['src', 'controls', 'preload', 'aria-label'];
/** The two classes that Temml aligns columns by; the stylesheet has no others. */
const MATH_CLASSES = ['tml-left', 'tml-right'];

/** A level each of lists, emphasis and the author's own tables is this many elements. */
const ELEMENTS_PER_LEVEL = 5;
const IS_MATH = new Set(MATH_TAGS);

const OPTIONS: sanitizeHtml.IOptions = {
  allowedTags: [...Object.keys(AUTHOR_TAGS), ...MATH_TAGS],
  allowedAttributes: {
    ...AUTHOR_TAGS,
    ...Object.fromEntries(MATH_TAGS.map((tag) => [tag, MATH_ATTRIBUTES])),
    '*': ['id', 'class', 'title', 'lang', 'dir', 'tabindex'],
    a: ['href', 'rel', 'download'],
    img: ['src', 'srcset', 'sizes', 'alt', 'width', 'height', 'style', 'loading', 'referrerpolicy'],
    audio: PLAYER,
    video: PLAYER,
  },
  allowedClasses: Object.fromEntries(MATH_TAGS.map((tag) => [tag, MATH_CLASSES])),
  allowedSchemes: LINK_SCHEMES,
  allowedSchemesByTag: { img: ['http', 'https', 'data'] },
  allowProtocolRelative: false,
  parseStyleAttributes: false,
};

/** Closes what an author left open, drops stray closing tags, and checks every tag and URL a second time. */
export function sanitise(html: string, budget: Budget): string {
  // Only a parser sees how deep `<b></i><b></i>` or `<li><dd><li><dd>` goes, and each tag costs it that depth.
  let depth = 0;
  return sanitizeHtml(html, {
    ...OPTIONS,
    onOpenTag(name) {
      if (!IS_MATH.has(name)) budget.checkDepth(++depth / ELEMENTS_PER_LEVEL);
    },
    onCloseTag(name) {
      if (!IS_MATH.has(name)) depth--;
    },
  });
}
