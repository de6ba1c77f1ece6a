// Whether a post, or the blog around it, was written for MathJax or KaTeX.
import { type Fields, fieldsOf, isNo } from '../front-matter/parse.ts';
import type { Listing } from './files.ts';

const MATH_KEY = /^(?:use|has|enable|include)?(?:maths?|mathjax|katex|latex)(?:enabled?|support)?$/;
const MATH_SCRIPT = /<script\b[^<>]{0,300}(?:mathjax|katex)/i;
const SETTINGS_FILE =
  /^(?:config\/_default\/\w+|_?config(?:\.\w+)?|hugo|mkdocs|package|\w+\.config)\.(?:ya?ml|toml|json|[cm]?[jt]s)$/;
const MATH_SETTING =
  /^[ \t]*(?:use_?|enable_?)?(?:math|mathjax|katex|latex)(?:_enabled?)? *[:=] *(?:true|\r?\n +enabled?: *true)|^math_engine:|(?:remark|markdown-it|hexo|hexo-filter|hexo-renderer)-(?:math|katex)|arithmatex|goldmark\.extensions\.passthrough/im;
const LAYOUT_FILE = /(?:^|\/)_?(?:layouts?|includes|templates|partials)\/.*\.(?:html|ejs|njk|swig|pug|liquid|astro)$/;
/** A layout that asks each page whether it has maths declares nothing for the others. */
const ASKS_THE_PAGE = /(?:\bpage(?:\.extra)?\.|\bpost\.|(?<!site)\.Params\.|\.Param ")\w{0,10}(?:math|katex|latex)/i;

/** Whether a folder's settings or layouts turn maths on for every post. */
export function folderDeclaresMath({ top, paths, read }: Listing): boolean {
  if (top.includes('.obsidian')) return true;
  if (paths.some((file) => SETTINGS_FILE.test(file) && MATH_SETTING.test(read(file)))) return true;
  const layouts = paths.filter((file) => LAYOUT_FILE.test(file)).map((file) => read(file));
  return layouts.some((text) => MATH_SCRIPT.test(text)) && !layouts.some((text) => ASKS_THE_PAGE.test(text));
}

/** What a post itself says, if anything. `text` has its code masked. */
export function postDeclaresMath(fields: Fields, text: string): boolean | undefined {
  const answers = [fields, fieldsOf(fields.get('extra')), fieldsOf(fields.get('params'))].flatMap((from) =>
    [...from.keys()].filter((key) => MATH_KEY.test(key) && from.get(key) !== null).map((key) => !isNo(from, key)),
  );
  if (answers.includes(true) || MATH_SCRIPT.test(text)) return true;
  return answers[0];
}
