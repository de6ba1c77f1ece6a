import type { Attributes } from '../html.ts';

/** The size that an author gave a picture. Only one side is kept, so that the picture keeps its shape. */
export interface WrittenSize {
  side: 'width' | 'height';
  amount: number;
  unit: 'px' | '%';
}

const LENGTH = /^(\d{1,5}(?:\.\d+)?|\.\d+)(px|%|r?em|pt|vw)?$/;
const PIXELS_PER_UNIT: Record<string, number> = { em: 16, rem: 16, pt: 4 / 3 };

/** Reads a length such as `300`, `20em` or `50%`. */
export function parseSize(side: WrittenSize['side'], length = ''): WrittenSize | undefined {
  const [, digits, unit = 'px'] = LENGTH.exec(length.trim().toLowerCase()) ?? [];
  const amount = Number(digits);
  if (!amount) return undefined;
  if (unit === '%' || unit === 'vw')
    return side === 'width' ? { side, amount: Math.min(amount, 100), unit: '%' } : undefined;
  return { side, amount: Math.ceil(amount * (PIXELS_PER_UNIT[unit] ?? 1)), unit: 'px' };
}

/** The size of an `img`, whose style goes before its attributes as it does in a browser. */
export function sizeOfTag(attribute: (name: string) => string | undefined): WrittenSize | undefined {
  const style = new Map<string, string>();
  for (const declaration of (attribute('style') ?? '').toLowerCase().split(';')) {
    const [property = '', value = ''] = declaration.split(/[:!]/);
    style.set(property.trim(), value);
  }
  const along = (side: WrittenSize['side']): WrittenSize | undefined =>
    parseSize(side, style.get(side)) ?? parseSize(side, attribute(side));
  const width = along('width');
  const limit = parseSize('width', style.get('max-width'));
  const fillsColumn = (size?: WrittenSize): boolean => size?.unit === '%' && size.amount === 100;
  // `width: 100%; max-width: 400px` is a common way to write 400 pixels.
  if (limit && !fillsColumn(limit) && (!width || fillsColumn(width))) return limit;
  return width ?? along('height');
}

/** The attributes that show a picture at a written size. `natural` is unknown for a picture on the web. */
export function sizeAttributes(size: WrittenSize | undefined, natural?: { width: number; height: number }): Attributes {
  if (!size) return {};
  const { side, amount, unit } = size;
  if (unit === '%') return { style: `width:${amount}%` };
  if (!natural) return side === 'width' ? { width: amount } : { style: `max-height:${amount}px` };
  const scaled = (length: number): number => Math.max(1, Math.round((length * amount) / natural[side]));
  return { width: scaled(natural.width), height: scaled(natural.height) };
}
