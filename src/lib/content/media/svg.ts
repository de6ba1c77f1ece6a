import { Parser } from 'htmlparser2';
import { MalformedError } from '../../support/errors.ts';
import { decodeUnicode, printable } from '../../support/text.ts';
import { escapeHtml, openTag } from '../html.ts';

const ELEMENTS = new Set(
  `svg g defs symbol use switch title desc style path rect circle ellipse line polyline polygon text tspan textPath image
  linearGradient radialGradient stop pattern clipPath mask marker filter feBlend feColorMatrix feComposite feDropShadow
  feFlood feGaussianBlur feMerge feMergeNode feMorphology feOffset animate animateTransform animateMotion`.split(/\s+/),
);
/** Not an event handler, a namespace or `src`. */
const SAFE_ATTRIBUTE_NAME = /^(?!on|xml|src$)[a-z][a-z\d-]*$/i;
const MAX_DEPTH = 200;
/** CSS that loads something from outside, or uses escapes that could hide that. */
const REACHES_OUT = /url\((?!\s*['"]?#)|@import|image-set|\\/i;

function keepAttribute(name: string, value: string): boolean {
  if (/^(xlink:)?href$/.test(name)) return /^(#|data:image\/(png|jpeg|gif|webp);base64,)/.test(value);
  if (name === 'attributeName') return /^(?!on|href)[a-z-]+$/i.test(value);
  return SAFE_ATTRIBUTE_NAME.test(name) && !REACHES_OUT.test(value);
}

function sizeOf(attributes: Record<string, string>): { width: number; height: number } {
  const pixels = (value = ''): number => (/^[\d.]+(px|pt)?$/.test(value) ? Number.parseFloat(value) : 0);
  const [, , boxWidth, boxHeight] = (attributes.viewBox ?? '')
    .trim()
    .split(/[\s,]+/)
    .map(Number);
  const stated = [pixels(attributes.width), pixels(attributes.height)];
  const [width, height] = (stated.every(Boolean) ? stated : [boxWidth, boxHeight]).map((side) => Math.ceil(side ?? 0));
  return width && height && width > 0 && height > 0 && width + height < 1e6
    ? { width, height }
    : { width: 300, height: 150 };
}

/**
 * Writes an SVG again from an allow-list, so that it runs nothing when opened on its own. It stays a vector picture,
 * since rasterising would draw its text with whatever fonts the machine has.
 */
export function cleanSvg(bytes: Uint8Array): { content: Uint8Array; width: number; height: number } {
  const parts: string[] = [];
  const open: { name: string; kept: boolean; written: boolean }[] = [];
  let size: { width: number; height: number } | undefined;
  let css = '';
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        if (open.length >= MAX_DEPTH) throw new MalformedError('its elements nest too deeply');
        const isRoot = open.length === 0 && !size && name === 'svg';
        const parent = open.at(-1);
        // A link's shapes stay and the link goes.
        const kept =
          isRoot || (parent?.kept === true && parent.name !== 'style' && (ELEMENTS.has(name) || name === 'a'));
        open.push({ name, kept, written: kept && name !== 'a' });
        if (!kept || name === 'a') return;
        const safe = Object.entries(attributes).filter(([key, value]) => keepAttribute(key, value));
        const plain = Object.fromEntries(safe.map(([key, value]) => [key.replace('xlink:', ''), printable(value)]));
        if (isRoot) size = sizeOf(attributes);
        parts.push(openTag(name, isRoot ? { xmlns: 'http://www.w3.org/2000/svg', ...plain } : plain));
      },
      ontext(text) {
        if (open.at(-1)?.name === 'style') css += text;
        else if (open.at(-1)?.kept) parts.push(escapeHtml(printable(text)));
      },
      onclosetag() {
        const element = open.pop();
        if (element?.written)
          parts.push(`${REACHES_OUT.test(css) ? '' : escapeHtml(printable(css))}</${element.name}>`);
        if (element?.name === 'style') css = '';
      },
    },
    { xmlMode: true },
  );
  parser.end(decodeUnicode(bytes) ?? Buffer.from(bytes).toString('latin1'));
  if (!size) throw new MalformedError('it has no svg element');
  return { content: Buffer.from(parts.join('')), ...size };
}
