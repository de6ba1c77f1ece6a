const typography = require('@tailwindcss/typography');
const plugin = require('tailwindcss/plugin');

const ROLES = ['paper', 'raised', 'ink', 'muted', 'rule', 'accent', 'mark'];
const role = (name) => `rgb(var(--${name}))`;

/** `#f80` as `255 136 0`, the form that lets Tailwind add opacity. Anything else is taken to be in that form. */
function channels(colour) {
  if (!colour.startsWith('#')) return colour;
  const digits = colour.length === 4 ? colour.replace(/\w/g, '$&$&') : colour;
  return [1, 3, 5].map((at) => Number.parseInt(digits.slice(at, at + 2), 16)).join(' ');
}

/** The dark palette is a utility, so that it follows whichever `darkMode` a theme chooses. */
const palette = plugin(({ addUtilities, theme }) => {
  for (const scheme of ['light', 'dark']) {
    const colours = theme(`palette.${scheme}`);
    const properties = Object.fromEntries(
      Object.entries(colours).map(([name, colour]) => [`--${name}`, channels(colour)]),
    );
    addUtilities({
      [`.palette-${scheme}`]: {
        ...properties,
        '--accent': `var(--accent-${scheme}, ${channels(colours.accent)})`,
        colorScheme: scheme,
      },
    });
  }
});

/** Shared looks. They are here and not in site.css, which a theme may replace with an older copy. */
const parts = plugin(({ addComponents, addVariant, theme }) => {
  // Where the page has room for a list beside its column. A layout says that its margins are free with `data-margins`.
  addVariant('beside', `@media screen and (min-width: calc(${theme('maxWidth.column')} + 30rem)) { [data-margins] & }`);
  addComponents({
    '.pill': {
      display: 'inline-flex',
      alignItems: 'center',
      gap: '0.4em',
      padding: '0.375rem 0.875rem',
      borderWidth: '1px',
      borderRadius: theme('borderRadius.full'),
      fontFamily: theme('fontFamily.ui'),
      fontSize: '0.875rem',
      fontWeight: '500',
      lineHeight: '1.5rem',
      '&:hover': { borderColor: role('accent'), color: role('accent') },
    },
    '.eyebrow': {
      color: role('muted'),
      fontFamily: theme('fontFamily.ui'),
      fontSize: '0.75rem',
      fontWeight: '600',
      letterSpacing: '0.08em',
      lineHeight: '1.5rem',
      textTransform: 'uppercase',
      // Spacing would break the joins between letters.
      '&:lang(ar)': { letterSpacing: '0' },
    },
    '.arrow': { display: 'inline-block', '&:dir(rtl)': { transform: 'scaleX(-1)' } },
    // A line of facts with dots between them. The dot before the first of each row falls outside, and is cut off.
    '.facts': {
      display: 'flex',
      flexWrap: 'wrap',
      columnGap: '1.25rem',
      overflowX: 'clip',
      '& > *': { position: 'relative' },
      '& > * + *::before': { content: '"·" / ""', position: 'absolute', insetInlineStart: '-0.75rem' },
      '& > :focus-visible': { outlineOffset: '-1px' },
    },
  });
});

const CJK_SANS = ['"PingFang SC"', '"Hiragino Sans"', '"Microsoft YaHei"'];

/** @type {import('tailwindcss').Config} */
module.exports = {
  content: [],
  darkMode: [
    'variant',
    [
      '@media screen and (prefers-color-scheme: dark) { &:not([data-theme=light] *) }',
      '@media screen { &:is([data-theme=dark] *) }',
    ],
  ],
  theme: {
    extend: {
      palette: {
        light: {
          paper: '#fcfaf6',
          raised: '#f3efe7',
          ink: '#24211d',
          muted: '#675f55',
          rule: '#e2dccf',
          accent: '#a63d24',
          mark: '#fbe7a8',
          keyword: '#9a2f6b',
          string: '#2f6b34',
          number: '#8a4b08',
          title: '#23589c',
        },
        dark: {
          paper: '#1a1917',
          raised: '#262421',
          ink: '#e9e4da',
          muted: '#a8a094',
          rule: '#38352f',
          accent: '#f0977a',
          mark: '#5a4716',
          keyword: '#e99ac6',
          string: '#9fcf9a',
          number: '#e6b673',
          title: '#92bdf2',
        },
      },
      colors: Object.fromEntries(ROLES.map((name) => [name, `rgb(var(--${name}) / <alpha-value>)`])),
      borderColor: { DEFAULT: role('rule') },
      fontFamily: {
        // No CJK family is named for text: the browser picks one by each post's `lang`, with the right glyph forms.
        body: ['Charter', '"Bitstream Charter"', '"Sitka Text"', 'Cambria', '"Noto Serif"', 'Georgia', 'serif'],
        heading: ['Charter', '"Bitstream Charter"', '"Sitka Heading"', 'Cambria', '"Noto Serif"', 'Georgia', 'serif'],
        ui: ['system-ui', '-apple-system', '"Segoe UI"', 'Roboto', '"Noto Sans"', ...CJK_SANS, 'sans-serif'],
      },
      maxWidth: { column: '44.5rem' },
      typography: {
        DEFAULT: {
          css: {
            ...Object.fromEntries(
              ['body', 'headings', 'bold', 'code', 'pre-code', 'kbd'].map((part) => [
                `--tw-prose-${part}`,
                role('ink'),
              ]),
            ),
            ...Object.fromEntries(
              ['counters', 'bullets', 'quotes', 'captions'].map((part) => [`--tw-prose-${part}`, role('muted')]),
            ),
            ...Object.fromEntries(
              ['hr', 'quote-borders', 'th-borders', 'td-borders'].map((part) => [`--tw-prose-${part}`, role('rule')]),
            ),
            '--tw-prose-links': role('accent'),
            '--tw-prose-pre-bg': role('raised'),
            maxWidth: 'none',
            fontSize: 'inherit',
            lineHeight: 'inherit',
            a: { fontWeight: 'inherit' },
            blockquote: { fontWeight: 'inherit', fontStyle: 'normal' },
            code: {
              fontWeight: 'inherit',
              backgroundColor: role('raised'),
              borderRadius: '0.25em',
              padding: '0.1em 0.3em',
              fontSize: '0.85em',
            },
            pre: { fontSize: '0.78em', border: `1px solid ${role('rule')}` },
            h2: { fontSize: '1.4em', marginTop: '1.8em', marginBottom: '0.6em' },
            h3: { fontSize: '1.15em' },
            'code::before': null,
            'code::after': null,
            'blockquote p:first-of-type::before': null,
            'blockquote p:last-of-type::after': null,
          },
        },
      },
    },
  },
  plugins: [typography, palette, parts],
};
