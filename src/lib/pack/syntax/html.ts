// HTML that the site would show as text, since it runs nothing from a post.
import { attributesOf } from '../../content/markdown/tags.ts';
import type { SyntaxContext } from './context.ts';
import type { MaskedText } from './masked-text.ts';
import { between } from './masked-text.ts';

const WRAPPERS = /<(\/?)(section|article|main|aside|header|footer|nav)(?=[\s>])/g;
const PLAYS_EVERYWHERE = /\.(mp4|webm|mp3|m4a)([?#]|$)/i;
const GIST_SCRIPT = /^(?:https?:)?(\/\/gist\.github\.com\/[\w/-]+)\.js/;
/** A tag that brings in a style sheet or a font. */
const LINK_TAG = /<link\s[^<>]{0,500}\bhref=[^<>]{1,1000}>/gi;
/** The group is its source. */
const EMBED_TAG = /<embed\s[^<>]{0,500}?\bsrc=["']([^"'<>]{1,1000})["'][^<>]{0,500}>(?:<\/embed>)?/gi;
const FORM_PARTS = /<\/?(?:input|label|select|option|optgroup|textarea|fieldset|legend)\b[^<>]{0,1000}>/gi;
const WIDEST_ICON = 32;
const SVG_NAMESPACES = { xmlns: 'http://www.w3.org/2000/svg', 'xmlns:xlink': 'http://www.w3.org/1999/xlink' };

const element = (name: string): RegExp => new RegExp(between(`<${name}(?=[\\s>])`, `</${name}>`), 'gi');
const DRAWING_OR_STYLE = new RegExp(`${element('svg').source}|${element('style').source}`, 'gi');
const attribute = (html: string, name: string): string | undefined =>
  attributesOf(html.slice(0, html.indexOf('>'))).get(name);
const childrenOf = (html: string): string => html.slice(html.indexOf('>') + 1, html.lastIndexOf('<'));

function isIcon(svg: string): boolean {
  const width = attribute(svg, 'width') ?? attribute(svg, 'viewbox')?.split(/[ ,]+/)[2] ?? '';
  const isSmall = !width.endsWith('%') && Number.parseFloat(width) <= WIDEST_ICON;
  return isSmall || attribute(svg, 'aria-hidden') === 'true' || !childrenOf(svg).trim();
}

/** A player's sources are one recording in several formats, so only one is packed. */
function bestSource(player: string): string | undefined {
  const tags = player.match(/<(?:video|audio|source)\s[^<>]*>/g) ?? [];
  const sources = tags.flatMap((tag) => attribute(tag, 'src') || []);
  return sources.find((source) => PLAYS_EVERYWHERE.test(source)) ?? sources[0];
}

export function plainHtml({ body, report }: SyntaxContext): void {
  const drop = (what: 'script' | 'interactive', written: string): string => {
    report(what, written);
    return '';
  };
  const linkTo = (url: string, title?: string): string => {
    report('embed', url);
    const whole = url.replace(/^\/\//, 'https://');
    return `<a href="${whole}">${title || whole}</a>`;
  };
  if (!/<\/|<link|<embed/.test(body.text)) return;
  body.replace(element('script'), (all) => {
    if (attribute(all, 'type')?.startsWith('math/tex')) return all;
    const gist = GIST_SCRIPT.exec(attribute(all, 'src') ?? '')?.[1];
    return gist ? linkTo(gist) : drop('script', all);
  });
  // A drawing keeps its own style sheet.
  body.replace(DRAWING_OR_STYLE, (all) => (/^<svg/i.test(all) ? all : drop('script', all)));
  body.replace(LINK_TAG, (all) => drop('script', all));
  body.replace(element('svg'), (all) => (isIcon(all) ? drop('interactive', all) : all));
  for (const name of ['canvas', 'form'])
    body.replace(element(name), (all) => drop('interactive', all) + childrenOf(all).replace(FORM_PARTS, ''));
  for (const name of ['noscript', 'button']) body.replace(element(name), childrenOf);
  const closed = new Set(body.text.match(/<\/\w+>/g));
  body.replace(WRAPPERS, (all, closing, name) => (closed.has(`</${name}>`) ? `<${closing}div` : all));
  body.replace(element('picture'), (all) => /<img\s[^<>]*>/.exec(all)?.[0] ?? all);
  for (const name of ['video', 'audio']) {
    body.replace(element(name), (all) => {
      const source = bestSource(all);
      return source ? `<${name} src="${source}"></${name}>` : all;
    });
  }
  for (const name of ['iframe', 'object']) {
    body.replace(element(name), (all) => {
      const source = attribute(all, 'src') ?? attribute(all, 'data') ?? attribute(all, 'data-src');
      if (source?.endsWith('.svg')) return `<img src="${source}" alt="">`;
      return source ? linkTo(source, attribute(all, 'title')) : drop('interactive', all);
    });
  }
  body.replace(EMBED_TAG, (_all, source) => linkTo(source));
}

/** Makes a picture of each `<svg>`, which the site then cleans as it does any other. */
export async function attachDrawings({ body, attachSvg }: SyntaxContext): Promise<void> {
  if (!body.text.includes('</svg>')) return;
  const urls = new Map<string, string>();
  for (const svg of new Set(body.text.match(element('svg')))) {
    // HTML implies these, and a file must state them.
    const missing = Object.entries(SVG_NAMESPACES).filter(([name]) => !attribute(svg, name));
    const stated = missing.map(([name, url]) => ` ${name}="${url}"`).join('');
    urls.set(svg, await attachSvg(`<svg${stated}${body.restore(svg.slice('<svg'.length))}`));
  }
  body.replace(element('svg'), (svg) => `<img src="${urls.get(svg)}" alt="${attribute(svg, 'aria-label') ?? ''}">`);
}

/** Keeps the text of `<pre>` and `<code>` from being rewritten. Tags and links in it stay in view. */
export function maskCodeInHtml(body: MaskedText): void {
  if (!/<\/(pre|code)>/.test(body.text)) return;
  const text = /(?<=>)[^<>]+(?=<)/g;
  body.replace(element('pre'), (all) => all.replace(text, (code) => body.maskLines(code)));
  body.replace(element('code'), (all) => all.replace(text, (code) => (/\]\(|\n/.test(code) ? code : body.mask(code))));
}
