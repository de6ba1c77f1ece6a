type Rgb = number[];

/** The darkest light surface and the lightest dark one in the default palette. */
const LIGHT_SURFACE = [243, 239, 231];
const DARK_SURFACE = [38, 36, 33];
const MIN_CONTRAST = 4.6;

/** How many shades are tried between the accent and black or white. */
const STEPS = 50;
const BLACK = 0;
const WHITE = 255;

/** Undoes sRGB's gamma for a channel from 0 to 255. */
const linear = (value: number): number => (value <= 10 ? value / 3294.6 : ((value / 255 + 0.055) / 1.055) ** 2.4);

function luminance(rgb: Rgb): number {
  const [red = 0, green = 0, blue = 0] = rgb.map(linear);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** As WCAG defines it. */
function contrastRatio(first: Rgb, second: Rgb): number {
  const levels = [luminance(first) + 0.05, luminance(second) + 0.05];
  return Math.max(...levels) / Math.min(...levels);
}

function readableOn(surface: Rgb, colour: Rgb, towards: number): string {
  for (let step = 0; ; step++) {
    const mixed = colour.map((value) => Math.round(value + ((towards - value) * step) / STEPS));
    if (contrastRatio(mixed, surface) >= MIN_CONTRAST) return mixed.join(' ');
  }
}

/** One colour rarely reads on both light and dark, so each scheme gets the nearest shade that does. */
export function accentStyle(hex: string): string {
  const digits = hex.length === 4 ? hex.replace(/\w/g, '$&$&') : hex;
  const colour = [1, 3, 5].map((at) => Number.parseInt(digits.slice(at, at + 2), 16));
  return `--accent-light:${readableOn(LIGHT_SURFACE, colour, BLACK)};--accent-dark:${readableOn(DARK_SURFACE, colour, WHITE)}`;
}
