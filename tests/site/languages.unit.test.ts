import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { MemoryArchive } from '../../scripts/rig/memory-archive.ts';
import { searchWords } from '../../src/client/search/wording.ts';
import { LOCALES } from '../../src/lib/config/locales.ts';
import { parseSettings } from '../../src/lib/config/parse-settings.ts';
import { stringsSchema } from '../../src/lib/config/strings.ts';
import { recordedSettings } from '../../src/lib/render/verify/replay.ts';
import { stringsFor } from '../../src/lib/site/locales/index.ts';
import { planned, textsOf } from '../helpers/plan.ts';

async function planOf({ texts = ['Some words.'], site = undefined, settings = {}, fields = {} } = {}) {
  const archive = new MemoryArchive();
  const posts = [];
  for (const text of texts) posts.push(await archive.post('', text, { created_at: 1.6e9, ...fields }));
  return planned(archive, { posts, site }, settings);
}

describe('the built-in languages', () => {
  test.each(LOCALES)('%s uses only the placeholders that a user may', async (locale) => {
    const wording = (await import(`../../src/lib/site/locales/${locale}.ts`))[locale];
    expect(parseSettings({ strings: wording }).strings).toEqual(wording);
  });

  test.each([
    ['en', '1 March 2021', 'March 2021', '12,345 posts'],
    ['zh', '2021年3月1日', '2021年3月', '12,345 篇'],
    ['es', '1 de marzo de 2021', 'Marzo de 2021', '12\u00a0345 entradas'],
    ['fr', '1er mars 2021', 'Mars 2021', '12\u202f345 articles'],
    ['de', '1. März 2021', 'März 2021', '12.345 Beiträge'],
    ['pt', '1 de março de 2021', 'Março de 2021', '12.345 publicações'],
    ['ja', '2021年3月1日', '2021年3月', '12,345件'],
    ['ru', '1 марта 2021\u00a0г.', 'Март 2021', '12\u00a0345 записей'],
    ['ar', '1 مارس 2021', 'مارس 2021', '12,345 تدوينة'],
  ])('%s words a day, a month and a large number', (locale, day, month, posts) => {
    const t = stringsFor(locale);
    expect([t.date(2021, 3, 1), t.yearMonth(2021, 3), t.postCount(12345)]).toEqual([day, month, posts]);
  });

  test.each([
    ['en', ['0 posts', '1 post', '2 posts']],
    ['fr', ['0 article', '1 article', '2 articles']],
    ['ru', ['1 запись', '2 записи', '5 записей', '11 записей', '12 записей', '21 запись', '104 записи']],
    ['ar', ['3 تدوينات', '10 تدوينات', '11 تدوينة', '100 تدوينة', '103 تدوينات']],
  ])('%s has its plurals', (locale, phrases) => {
    const { postCount } = stringsFor(locale);
    expect(phrases.map((phrase) => postCount(Number.parseInt(phrase, 10)))).toEqual(phrases);
  });

  test('Arabic has a dual', () => {
    expect([1, 2].map(stringsFor('ar').postCount)).toEqual(['تدوينة واحدة', 'تدوينتان']);
  });
});

describe('the choice of language', () => {
  test.each([
    ['pt-BR', 'pt', 'ltr'],
    ['ar_EG', 'ar', 'rtl'],
    ['DE', 'de', 'ltr'],
    ['arn', 'en', 'ltr'],
    ['he', 'en', 'ltr'],
  ])('a blog that states %s gets %s', async (stated, language, dir) => {
    expect((await planOf({ site: { language: stated } })).site).toMatchObject({ language, dir });
  });

  test.each([
    ['es', 'Hoy fue un día muy largo, pero el río estaba en calma.'],
    ['fr', 'Je suis dans le jardin avec les enfants et une amie.'],
    ['de', 'Ich war mit dem Hund auf der Wiese und es war kalt.'],
    ['pt', 'Hoje eu não fui para a praia, mas foi muito bom.'],
    ['ja', '今日は川のそばを歩きました。'],
    ['ru', 'Сегодня мы гуляли у реки.'],
    ['ar', 'مشينا اليوم بجانب النهر.'],
  ])('a blog written mostly in %s gets it', async (language, text) => {
    const { site } = await planOf({ texts: [text, `${text} 2`, 'This is the one in English.'] });
    expect(site.language).toBe(language);
  });
});

describe('the strings setting', () => {
  const polish = {
    postCount: { one: '{count} wpis', few: '{count} wpisy', other: '{count} wpisów' },
    manyResults: { few: '{count} wyniki', other: '{count} wyników' },
    date: '{dd}.{mm}.{year}',
  };

  test('supplies a language, with its own plural rules and direction', async () => {
    const { site } = await planOf({ settings: { language: 'pl', strings: polish } });
    expect([1, 21, 22].map(site.t.postCount)).toEqual(['1 wpis', '21 wpisów', '22 wpisy']);
    expect(site.t.date(2021, 3, 4)).toBe('04.03.2021');
    expect(site).toMatchObject({ language: 'pl', contentLanguage: 'pl', t: { home: 'Home' } });
    expect((await planOf({ settings: { language: 'he', strings: {} } })).site.dir).toBe('rtl');
  });

  test('leaves English plurals to the strings that stay English', () => {
    expect(stringsFor('uk', {}).postCount(21)).toBe('21 posts');
  });

  test("new months and a new date replace the language's special forms", () => {
    const months = [...'ABCDEFGHIJKL'];
    expect(stringsFor('ru', { months }).date(2021, 3, 4)).toBe('4 C 2021\u00a0г.');
    expect(stringsFor('fr', { date: '{day}/{monthNumber}' }).date(2021, 3, 1)).toBe('1/3');
  });

  test('a name is put in as it is', () => {
    expect(stringsFor('en', { postsBy: '{name} writes' }).postsBy('$& {name}')).toBe('$& {name} writes');
  });

  test.each([
    [{ readon: 'x' }, /"strings.readon" is not a setting. Did you mean "readOn"/],
    [{ zzzzzzzz: 'x' }, /The nearest is "\w+"/],
    [{ page: 'No. {numbr}' }, /"strings.page".*Did you mean \{number\}/],
    [{ minutes: '{n} min' }, /"strings.minutes".*Did you mean \{count\}/],
    [{ postCount: { other: '{cuont}' } }, /"strings.postCount.other".*Did you mean \{count\}/],
    [{ postCount: { fwe: 'x', other: 'x' } }, /"strings.postCount.fwe".*Did you mean "few"/],
    [{ postCount: { one: 'x' } }, /"strings.postCount.other" is absent/],
    [{ postCount: 3 }, /must be a text, or plural forms/],
    [{ home: '{name}' }, /takes no placeholders/],
    [{ page: 'Page {number' }, /brace without its partner/],
    [{ manyResults: '# found' }, /write \{count\}/],
    [{ months: ['Jan'] }, /twelve names/],
    [{ home: ' ' }, /must not be empty/],
    [{ home: '\u0001' }, /control characters/],
  ])('%j is refused, with the cause', (strings, message) => {
    expect(() => parseSettings({ strings })).toThrow(message);
  });

  test('a language with no words, or that is no tag, is refused', () => {
    expect(() => parseSettings({ language: 'pl' })).toThrow(/no words in it.*"strings"/);
    expect(() => parseSettings({ language: 'French' })).toThrow(/language tag, such as en/);
  });

  test('is text on the page at an old URL, which no theme escapes', async () => {
    const settings = { strings: { movedTo: '<b>Gone</b>' } };
    const { files } = await planOf({ settings, fields: { slug: 'weir', old_urls: ['old/'] } });
    expect((await textsOf(files))['old/index.html']).toContain('&lt;b&gt;Gone');
  });

  test('a change to it makes every page again', async () => {
    const keyWith = async (home) => (await planOf({ settings: { strings: { home } } })).siteKey;
    expect(await keyWith('Start')).not.toBe(await keyWith('Front'));
  });

  test("is recorded, and verify takes the record's in place of its own", async () => {
    const { files } = await planOf({ settings: { language: 'pl', strings: polish } });
    const record = JSON.parse((await textsOf(files))['pinpress.json']);
    const own = parseSettings({ strings: { home: 'Mine' } });
    expect(recordedSettings(record, own).strings).toEqual(polish);
    const earlier = JSON.parse(fs.readFileSync('tests/fixtures/0.1.0/site/pinpress.json', 'utf8'));
    expect(recordedSettings(earlier, own).strings).toBeUndefined();
  });

  test('words the results of a search', () => {
    const words = searchWords('pl', { wording: stringsFor('pl', polish).searchWording });
    expect([words.count(22), words.count(25), words.date('2021-03-04')]).toEqual([
      '22 wyniki',
      '25 wyników',
      '04.03.2021',
    ]);
  });

  test('has every name in the manual', () => {
    const manual = fs.readFileSync('docs/languages.md', 'utf8');
    expect(Object.keys(stringsSchema.shape).filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
  });
});

test('search reads correctly in a theme that knows one plural', () => {
  const { noResults: none, oneResult: one, manyResults: many } = stringsFor('ru');
  const words = searchWords('ru', { none, one, many });
  expect([0, 1, 21].map(words.count)).toEqual(['Ничего не найдено', 'Найдена 1 запись', 'Найдено записей: 21']);
  expect(words.date('2021-03-04')).toMatch(/^4 марта 2021/);
});
