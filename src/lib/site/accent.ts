type Rgb = number[];

/** The darkest light surface and the lightest dark one in the default palette. */
const LIGHT_SURFACE = [243, 239, 231];
const DARK_SURFACE = [38, 36, 33];
const MIN_CONTRAST = 4.6;

function luminance(rgb: Rgb): number {
  const [red = 0, green = 0, blue = 0] = rgb.map((value) =>
    value <= 10 ? value / 3294.6 : ((value / 255 + 0.055) / 1.055) ** 2.4,
  );
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function readableOn(surface: Rgb, colour: Rgb, towards: number): string {
  for (let step = 0; ; step++) {
    const mixed = colour.map((value) => Math.round(value + ((towards - value) * step) / 50));
    const [a, b] = [luminance(mixed) + 0.05, luminance(surface) + 0.05];
    if (Math.max(a, b) / Math.min(a, b) >= MIN_CONTRAST) return mixed.join(' ');
  }
}

/** One colour rarely reads on both light and dark, so each scheme gets the nearest shade that does. */
export function accentStyle(hex: string): string {
  const digits = hex.length === 4 ? hex.replace(/\w/g, '$&$&') : hex;
  const colour = [1, 3, 5].map((at) => Number.parseInt(digits.slice(at, at + 2), 16));
  return `--accent-light:${readableOn(LIGHT_SURFACE, colour, 0)};--accent-dark:${readableOn(DARK_SURFACE, colour, 255)}`;
}
