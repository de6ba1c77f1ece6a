// Node's own `import()`. Vite rewrites the one in a module that it runs, and never sees a file that is required.
module.exports = (/** @type {string} */ url) => import(url);
