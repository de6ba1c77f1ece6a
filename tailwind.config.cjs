// For `astro dev`, `astro build` and editors. The CLI writes its own, with the user's theme merged in.
module.exports = {
  presets: [require('./tailwind.preset.cjs')],
  content: { relative: true, files: ['./src/{pages,layouts,components,client}/**/*.{astro,ts}'] },
};
