import { expect, test } from 'vitest';
import { directBlocks } from '../../src/lib/content/block-direction.ts';
import { directionOf } from '../../src/lib/content/direction.ts';
import { toTag } from '../../src/lib/content/slug.ts';
import { render } from '../helpers/markdown.ts';

const ARABIC = 'ذهبنا إلى النهر';
const ENGLISH = 'We walked to the river in the rain.';

test.each([
  ['CSS هي لغة تنسيق', 'rtl'],
  ['שלום means peace in Hebrew', 'ltr'],
  ['התקנתי את Kubernetes על Ubuntu', 'rtl'],
  ['انظر https://example.com/a/long/path', 'rtl'],
  ['سلام 是一句常见的问候', 'ltr'],
  ['ދިވެހި', 'rtl'],
  ['𞤀𞤣𞤤𞤢𞤥', 'rtl'],
])('%s runs %s', (text, direction) => {
  expect(directionOf(text)).toBe(direction);
});

test('a text without words follows what is around it', () => {
  expect([directionOf('2024!', 'rtl'), directionOf('2024!'), directionOf('Rain', 'rtl')]).toEqual([
    'rtl',
    'ltr',
    'ltr',
  ]);
});

test.each([
  [`${ENGLISH}\n\n${ARABIC}`, `<p>${ENGLISH}</p>\n<p dir="rtl">${ARABIC}</p>`],
  [`${ARABIC}\n\nRain`, `<p dir="rtl">${ARABIC}</p>\n<p dir="ltr">Rain</p>`],
  [`- ${ARABIC}\n- Rain`, `<ul dir="rtl">\n<li>${ARABIC}</li>\n<li dir="ltr">Rain</li>`],
  [`- نهر\n  - ${ENGLISH}`, '<li>نهر<ul dir="ltr">'],
  [`${ENGLISH}\n\n> ${ARABIC}`, '<blockquote dir="rtl">\n<p>'],
  [`|${ARABIC}|Rain|\n|-|-|`, '<th dir="ltr">Rain'],
  ['شغّل `npm run build --watch`', '<p dir="rtl">شغّل <code dir="ltr">'],
  [`${ARABIC} https://example.com/`, '/" dir="ltr">https://'],
  [`${ARABIC} #rain`, 'rel="tag" dir="ltr">#rain'],
  [`<div dir="rtl"><p>${ENGLISH} نهر</p></div>`, '<div dir="rtl"><p>We'],
])('%j gives %j', async (text, expected) => {
  expect(directBlocks(await render(text), 'ltr').html).toContain(expected);
});

test.each(['ltr', 'rtl'] as const)('a text with no right-to-left letter gains nothing (%s)', async (fallback) => {
  const html = await render(`## Rain\n\n- ${ENGLISH} \`code\`\n- 12`);
  expect(directBlocks(html, fallback)).toEqual({ html, dir: 'ltr' });
});

test.each(['دانش\u200cآموز', 'ශ්\u200dරී', 'അവന്\u200d', 'हिन्दी', 'cafe\u0301'])('#%s is one hashtag', async (name) => {
  expect(await render(`a #${name} b`)).toContain(`rel="tag">#${name}</a> b`);
  expect(toTag(name).name).toBe(name);
});

test('a stray joiner after a hashtag is no part of it', async () => {
  expect(await render('a #کتاب\u200c b')).toContain('>#کتاب</a>');
});
