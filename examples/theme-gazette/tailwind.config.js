// Merged over pinpress's preset by Tailwind's own rules.
export default {
  theme: {
    extend: {
      palette: {
        light: {
          paper: '#ffffff',
          raised: '#eef2ff',
          ink: '#0b1020',
          muted: '#475069',
          rule: '#0b1020',
          accent: '#1d3fd6',
        },
        dark: {
          paper: '#0b1020',
          raised: '#171f3a',
          ink: '#f2f5ff',
          muted: '#a9b4d4',
          rule: '#56618a',
          accent: '#9db4ff',
        },
      },
      fontFamily: {
        body: ['system-ui', 'sans-serif'],
        heading: ['"Arial Black"', '"Helvetica Neue"', 'system-ui', 'sans-serif'],
        ui: ['ui-monospace', 'Menlo', 'Consolas', 'monospace'],
      },
      borderRadius: { md: '0', lg: '0', '2xl': '0', full: '0' },
      maxWidth: { column: '52rem' },
    },
  },
  // Authors may write <p class="standfirst"> in a post.
  safelist: ['standfirst'],
};
