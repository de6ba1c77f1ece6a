// HTML that the site would show as text, since it runs nothing from a post.
import { attributesOf } from '../../content/markdown/tags.ts';
import { between } from '../patterns.ts';
import type { SyntaxContext } from './context.ts';

const WRAPPERS = /<(\/?)(section|article|main|aside|header|footer|nav)(?=[\s>])/g;
const PLAYS_EVERYWHERE = /\.(mp4|webm|mp3|m4a)([?#]|$)/i;
const GIST_SCRIPT = /^(?:https?:)?(\/\/gist\.github\.com\/[\w/-]+)\.js/;
/** A tag that brings in a style sheet or a font. */
const LINK_TAG = /<link\s[^<>]{0,500}\bhref=[^<>]{1,1000}>/gi;

const element = (name: string): RegExp => new RegExp(between(`<${name}(?=[\\s>])`, `</${name}>`), 'gi');
const attribute = (html: string, name: string): string | undefined =>
  attributesOf(html.slice(0, html.indexOf('>'))).get(name);

/** A player's sources are one recording in several formats, so only one is packed. */
function bestSource(player: string): string | undefined {
  const tags = player.match(/<(?:video|audio|source)\s[^<>]*>/g) ?? [];
  const sources = tags.flatMap((tag) => attribute(tag, 'src') || []);
  return sources.find((source) => PLAYS_EVERYWHERE.test(source)) ?? sources[0];
}

export function plainHtml({ body, report }: SyntaxContext): void {
  const leftOut = (what: 'script' | 'interactive'): string => {
    report(what);
    return '';
  };
  const linkTo = (url: string): string => {
    report('embed');
    const whole = url.replace(/^\/\//, 'https://');
    return `<a href="${whole}">${whole}</a>`;
  };
  if (!/<\/|<link/.test(body.text)) return;
  body.replace(element('script'), (all) => {
    if (attribute(all, 'type')?.startsWith('math/tex')) return all;
    const gist = GIST_SCRIPT.exec(attribute(all, 'src') ?? '')?.[1];
    return gist ? linkTo(gist) : leftOut('script');
  });
  body.replace(element('style'), () => leftOut('script'));
  body.replace(LINK_TAG, () => leftOut('script'));
  for (const name of ['svg', 'canvas', 'form']) body.replace(element(name), () => leftOut('interactive'));
  for (const name of ['noscript', 'button'])
    body.replace(element(name), (all) => all.slice(all.indexOf('>') + 1, all.lastIndexOf('<')));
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
      return source ? linkTo(source) : leftOut('interactive');
    });
  }
}
