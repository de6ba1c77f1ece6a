import type { Fields } from '../front-matter/parse.ts';
import type { BlogRules } from '../generators/blog-rules.ts';
import type { MaskedText } from './masked-text.ts';

/** The wording is fixed, since the report groups by it. */
export const SIMPLIFIED = {
  embed: 'an embed is shown as a link',
  homeMade: "a theme's shortcode or component is shown as its text, pictures and links",
  generated: 'a shortcode or component that holds no text is left out',
  hidden: 'text that a shortcode hid is left out',
  computed: 'what a template computes is left out',
  asTyped: 'a template tag is shown as typed, since no generator was found that would run it',
  script: 'a script or style sheet is left out',
  interactive: "a form's fields, a canvas or an icon in HTML is left out",
} as const;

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
  report(what: keyof typeof SIMPLIFIED): void;
}
