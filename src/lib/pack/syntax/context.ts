import type { Code } from '../../support/diagnostics.ts';
import type { Fields } from '../front-matter/parse.ts';
import type { BlogRules } from '../generators/generator.ts';
import type { MaskedText } from './masked-text.ts';

/** The ways in which a post may show less than it did, each with its code and words. */
export const SIMPLIFIED = {
  embed: ['embed-as-link', 'an embed is shown as a link'],
  homeMade: ['shortcode-simplified', "a theme's shortcode or component is shown as its text, pictures and links"],
  generated: ['shortcode-left-out', 'a shortcode or component that holds no text is left out'],
  hidden: ['hidden-text-left-out', 'text that a shortcode hid is left out'],
  computed: ['computed-text-left-out', 'what a template computes is left out'],
  asTyped: [
    'template-tag-as-typed',
    'a template tag is shown as typed, since no generator was found that would run it',
  ],
  script: ['script-left-out', 'a script or style sheet is left out'],
  interactive: ['interactive-left-out', "a form's fields, a canvas or an icon in HTML is left out"],
} satisfies Record<string, [Code, string]>;

/** One post, and what its tags may ask about the blog around it. */
export interface SyntaxContext {
  file: string;
  body: MaskedText;
  fields: Fields;
  rules: BlogRules;
  /** The title of the post that a link leads to. */
  titleAt(url: string): string | undefined;
  /** A Markdown file of the folder, without its comments and with its code masked. */
  include(file: string): string | undefined;
  /** Adds a picture to the post, and gives its URL. */
  attachSvg(svg: string): Promise<string>;
  /** `written` is the tag in the post that was simplified. */
  report(what: keyof typeof SIMPLIFIED, written?: string): void;
}
