import { describe, expect, test } from 'vitest';
import { splitFrontMatter } from '../../src/lib/pack/front-matter/parse.ts';
import { readScript } from '../../src/lib/pack/script/read-script.ts';
import { Computed, resultOf, settingText, valueAt } from '../../src/lib/pack/script/values.ts';

const exported = (source: string): unknown => resultOf(readScript(source).exports.default);
const fieldsIn = (source: string, language = ''): unknown =>
  Object.fromEntries(splitFrontMatter(`---${language}\n${source}\n---\nText`).fields);

describe('a script', () => {
  test.each([
    'const n = "Weir"; export default { title: n } as const',
    'const base = { title: "Weir" }; module.exports = { ...base }',
    `const { a } = { a: "We" }; export default defineConfig({ title: \`\${a}i\` + "r" } satisfies Config)`,
    'module.exports = function (config) { const title = "Weir"; return { title } }',
    'exports.title = "Weir"',
    'const site = { title: "Mill" }; site.title = "Weir"; export { site as default }',
  ])('gives its literals: %s', (source) => expect(exported(source)).toEqual({ title: 'Weir' }));

  test.each([
    'export default { a: process.exit(1) }',
    'let a = false; if (process.env.X) a = true; export default { a }',
    'const o = { a: false }; for (;;) o.a = true; export default o',
    'import a from "x"; export default { a }',
    'export default { ...other }',
    `let a = "xx"; ${'a = a + a;'.repeat(60)} export default { a }`,
  ])('says what is computed: %s', (source) => expect(valueAt(exported(source), 'a')).toBeInstanceOf(Computed));

  test('gives the public one of several addresses', () => {
    const url = exported('export default dev ? "http://localhost:8080" : process.env.URL || "https://river.example"');
    expect(settingText(url)).toBe('https://river.example');
  });
});

describe('JavaScript front matter', () => {
  test.each(['// A note\n{ draft: true, date: new Date("2021-03-04") };', 'const draft = !0, date = "2021-03-04";'])(
    'is read: %s',
    (source) => expect(fieldsIn(source, 'js')).toEqual({ draft: true, date: '2021-03-04' }),
  );

  test.each([
    'const draft = isDraft();',
    '{ published: Date.now() > 5 }',
    '{ permalink: live ? "/a/" : false }',
    '{ eleventyComputed: { draft: (data) => data.x } }',
    '{ ...defaults }',
    'if (x) draft = true',
  ])('that may be a draft is refused: %s', (source) => expect(() => fieldsIn(source, 'js')).toThrow(/may be a draft/));
});

test.each([
  ['title: Rust: a tour\ndraft: true', { title: 'Rust: a tour', draft: 'true' }],
  ['title: [Notes] Week 1', { title: '[Notes] Week 1' }],
  ["title: 'It's wet'\nauthor: @sample", { title: "It's wet", author: '@sample' }],
  ['tags:\n\t- a\n\t- b', { tags: ['a', 'b'] }],
  ['draft:true', { draft: 'true' }],
  ['title：水\ndraft:true', { title: '水', draft: 'true' }],
  ['draft: true\ndraft: false', { draft: 'true' }],
  ['base: &b\n  draft: true\n<<: *b', { base: { draft: 'true' }, draft: 'true' }],
])('YAML as people write it: %s', (source, fields) => expect(fieldsIn(source)).toEqual(fields));

test('YAML that hides a draft mark inside a broken value is refused', () => {
  expect(() => fieldsIn('title: a: b\n  draft: true')).toThrow(/cannot be read/);
});
