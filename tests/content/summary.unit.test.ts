import { expect, test } from 'vitest';
import { BLANK_ARTICLE } from '../../src/lib/archive/article.ts';
import { limitsSchema } from '../../src/lib/config/limits.ts';
import { plainText } from '../../src/lib/content/markdown/plain-text.ts';
import { openingOf, shownText, summaryOf } from '../../src/lib/content/summary.ts';
import { render } from '../helpers/markdown.ts';

const limits = limitsSchema.parse({});

test.each([
  ['On `__eq__` and `a * b * c`', 'On __eq__ and a * b * c'],
  ['A **bold _new_** ~~old~~ [link](https://example.com/a_(b))', 'A bold new old link'],
  ['Fish &amp; <em>chips</em> \\*free\\*', 'Fish & chips *free*'],
  ['`&amp;` and `<b>x</b>`', '&amp; and <b>x</b>'],
])('%s is shown as %s', (source, text) => {
  expect(plainText(source, limits)).toBe(text);
});

test.each([
  'snake_case_name',
  '2 * 3 * 4',
  '2*3*4',
  'C# & F#',
  'Vec<T>',
  'The <br> tag',
  '*args and **kwargs',
  '__init__.py',
  '[Draft] 1. Start',
  '$a_1 * b_1$',
  '***',
])('%s is meant literally', (text) => {
  expect(plainText(text, limits)).toBe(text);
});

test('a title typed in the app stays as typed', () => {
  expect(shownText('*sigh*', BLANK_ARTICLE, limits)).toBe('*sigh*');
});

test('a line that is too much work stays as written', () => {
  expect(plainText('*a* *b*', limits, 1)).toBe('*a* *b*');
});

test.each([
  ['**The mill**\n\nIt turns.', 'It turns.'],
  ['The Mill.\nIt turns.', 'It turns.'],
  ['# The mill\n\n- wheel', 'wheel'],
  ['The mill', ''],
  ['The mill turns.', 'The mill turns.'],
])('under the title "The mill", %j opens with %j', async (text, opening) => {
  expect(openingOf(await render(text), 'The mill')).toBe(opening);
});

test('a stated summary that says the title again gives way to the opening', () => {
  expect(summaryOf('The Mill.', 'It turns.', 'The mill')).toBe('It turns.');
  expect(summaryOf('A visit.', 'It turns.', 'The mill')).toBe('A visit.');
});
