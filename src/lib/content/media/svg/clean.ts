import { Parser } from 'htmlparser2';
import { MalformedError } from '../../../support/errors.ts';
import { decodeUnicode, printable } from '../../../support/text.ts';
import { type Attributes, escapeHtml, openTag } from '../../html.ts';
import { HTML, isEditorData, NOT_TEXT, SVG, type Vocabulary, vocabularyOf } from './allowed.ts';
import { type Cleaning, cleanCss, EMBEDDED_PICTURE } from './css.ts';
import { expandEntities } from './entities.ts';

const MAX_DEPTH = 200;
const MAX_REPORTED_NAME = 40;
const NESTED_SVG = 'data:image/svg+xml;base64,';
const KNOWN_PREFIX = /^(svg|x?html):/;
/** Diagram tools leave these open, as HTML may, and what follows would vanish inside them. */
const VOID = /^(br|hr|img|col)$/;

interface OpenElement {
  name: string;
  vocabulary: Vocabulary;
  /** The language of the nearest element that was written, itself included. */
  written?: Vocabulary | undefined;
  keepsContent: boolean;
  endTag: string;
}

export interface CleanSvg {
  content: Uint8Array;
  width: number;
  height: number;
  /** A few words for each kind of thing that was taken out. */
  removed: string[];
}

const reported = (name: string): string => printable(name).slice(0, MAX_REPORTED_NAME);

/** An `href` or `src`, if it stays within the file. */
function cleanAddress(element: string, value: string, { removed, isNested }: Cleaning): string | undefined {
  if (value.startsWith('#') && element !== 'img') return value;
  const isPicture = /^(image|feImage|img)$/.test(element);
  const url = isPicture && !isNested ? value.replace(/\s+/g, '') : '';
  if (EMBEDDED_PICTURE.test(url)) return url;
  if (url.startsWith(NESTED_SVG)) {
    try {
      const nested = cleanSvg(Buffer.from(url.slice(NESTED_SVG.length), 'base64'), true);
      for (const what of nested.removed) removed.add(what);
      return NESTED_SVG + Buffer.from(nested.content).toString('base64');
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
    }
  }
  removed.add(isPicture ? 'a picture that is linked or unreadable' : "a link's address");
  return undefined;
}

function cleanAttributes(element: OpenElement, attributes: Record<string, string>, cleaning: Cleaning): Attributes {
  const kept: Attributes = {};
  const addressName = element.name === 'img' ? 'src' : 'href';
  for (const [name, written] of Object.entries(attributes)) {
    const value = printable(written);
    const animatesCode = name === 'attributeName' && !/^(?!on|href)[a-z][a-z\d-]*$/i.test(value);
    if (name.replace(/^\w+:/, '') === addressName) kept[addressName] = cleanAddress(element.name, value, cleaning);
    else if (element.vocabulary.allowsAttribute(name) && !animatesCode) kept[name] = cleanCss(value, cleaning);
    else if (!isEditorData(name)) cleaning.removed.add(`the attribute ${reported(name)}`);
  }
  return kept;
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
export function cleanSvg(bytes: Uint8Array, isNested = false): CleanSvg {
  const cleaning: Cleaning = { removed: new Set(), isNested };
  const parts: string[] = [];
  const open: OpenElement[] = [];
  let size: { width: number; height: number } | undefined;
  let css = '';

  function onopentag(writtenName: string, attributes: Record<string, string>): void {
    if (open.length >= MAX_DEPTH) throw new MalformedError('its elements nest too deeply');
    const name = writtenName.replace(KNOWN_PREFIX, '');
    const parent = open.at(-1);
    const vocabulary = parent ? vocabularyOf(name, parent) : SVG;
    const element: OpenElement = { name, vocabulary, written: parent?.written, keepsContent: false, endTag: '' };
    open.push(element);
    if (!parent && !size && name === 'svg') size = sizeOf(attributes);
    else if (!parent?.keepsContent || isEditorData(name)) return;

    if (parent?.name === 'style' || !vocabulary.elements.has(name)) {
      cleaning.removed.add(`<${reported(name)}>`);
      element.keepsContent = vocabulary === HTML && parent?.name !== 'style' && !NOT_TEXT.has(name.toLowerCase());
      return;
    }
    const xmlns = vocabulary === parent?.written ? undefined : vocabulary.namespace;
    parts.push(openTag(name, { xmlns, ...cleanAttributes(element, attributes, cleaning) }));
    element.keepsContent = true;
    if (VOID.test(name)) parts.push(`</${name}>`);
    else Object.assign(element, { written: vocabulary, endTag: `</${name}>` });
  }

  function ontext(text: string): void {
    const element = open.at(-1);
    if (!element?.keepsContent) return;
    if (element.name === 'style') css += text;
    else parts.push(escapeHtml(printable(text)));
  }

  function onclosetag(): void {
    const element = open.pop();
    if (element?.endTag === '</style>') {
      parts.push(escapeHtml(cleanCss(printable(css), cleaning)));
      css = '';
    }
    parts.push(element?.endTag ?? '');
  }

  function onprocessinginstruction(name: string): void {
    if (name === '?xml-stylesheet') cleaning.removed.add('a style sheet from elsewhere');
  }

  const xml = expandEntities(decodeUnicode(bytes) ?? Buffer.from(bytes).toString('latin1'), cleaning.removed);
  new Parser({ onopentag, ontext, onclosetag, onprocessinginstruction }, { xmlMode: true }).end(xml);
  if (!size) throw new MalformedError('it has no svg element');
  return { content: Buffer.from(parts.join('')), ...size, removed: [...cleaning.removed] };
}
