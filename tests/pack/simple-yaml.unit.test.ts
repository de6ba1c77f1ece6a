import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readSimpleYaml } from '../../src/lib/pack/front-matter/simple-yaml.ts';

test('the usual front matter needs no parser', () => {
  const source = '\ntitle: "Rust: a tour"\ndate: 2021-03-04T10:00:00Z\ntags: [a, \'b c\', 中文]\n\nurl: /a/b/ \n';
  expect(readSimpleYaml(source)).toEqual({
    title: 'Rust: a tour',
    date: '2021-03-04T10:00:00Z',
    tags: ['a', 'b c', '中文'],
    url: '/a/b/',
  });
});

test('whatever is read without the parser is read as the parser does', () => {
  const piece = fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom('a', '1', 'é', '中', ' ', ', ', 'null', '"b"') },
    fc.constantFrom(...':#"\'[]{},\\-?&*!|>%@`~/\t\n\u00a0\u2028\u3000\ufeff\u0085', '---', '<<'),
  );
  const text = fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(''));
  const value = fc
    .tuple(text, fc.constantFrom('%', '"%"', "'%'", '[%]'))
    .map(([inner, form]) => form.replace('%', inner));
  const line = fc.tuple(fc.constantFrom('a', 'b-c', 'constructor', 'null'), value).map((pair) => pair.join(': '));
  const sources = fc.sample(fc.array(line, { minLength: 1, maxLength: 2 }), { seed: 7, numRuns: 20_000 });
  const simple = sources.map((lines) => lines.join('\n')).filter(readSimpleYaml);
  expect(simple.length).toBeGreaterThan(2000);
  for (const source of simple)
    expect(readSimpleYaml(source), source).toEqual(parse(source, { schema: 'failsafe', uniqueKeys: false }));
});
