import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { SearchEngine } from '../../src/client/search/engine.ts';
import { Workspace } from '../helpers/workspace.ts';

/** What a post shows, what a reader types to find it, and what must not find it. */
const SPELLINGS = [
  ['d’Artagnan', ['artagnan', "d'artagnan"]],
  ["qu'évidemment", ['evidemment', 'qu’évidemment']],
  ['east–westerly', ['westerly', 'east-westerly', '"east westerly"']],
  ['“salt-marshes”', ['marsh', 'salt–marsh', 'saltmarsh']],
  ['plan-Q', ['plan q', 'plan-q']],
  ['https://www.sample.org/tides', ['sample.org', 'tide']],
  ['Node.js e-mail 1,250', ['nodejs', 'email', '1250']],
  ['Fußgänger', ['fussganger', 'FUSSGÄNGER']],
  ['Œuvre Ærø Wałęsa Đakovo', ['oeuvre', 'aero', 'walesa', 'dakovo']],
  ['Diyarbakır İzmir', ['DIYARBAKIR', 'izmir']],
  ['ＸＹＺ７８９ ｶﾞｲﾄﾞ ﬂoﬃce', ['xyz789', 'ガイド', 'floffice'], ['カイト']],
  ['パン', ['ﾊﾟﾝ']],
  ['κόσμος ΝΕΑ-ΟΔΟΣ', ['ΚΟΣΜΟΣ', 'κοσμοσ', 'οδός']],
  ['كِتَـاب שָׁלוֹם', ['كتاب', 'שלום']],
  ['می\u200cروم Schleu\u00adsen\u00adtor', ['میروم', 'می روم', 'schleusentor']],
  ['दिल', [], ['दाल', 'दल']],
  ['ข้าว', [], ['ขาว']],
  ['도서관에서', ['도서관']],
  ['v3.12.4', ['3.12.4', '3.12'], ['31.24', '3124', '3.12.5']],
  ['C/C++', ['c++', 'Ｃ＋＋'], ['c#']],
  ['(F#)', ['f#'], ['f++']],
  ['北京 大学', ['北京', '"北京 大学"', '京'], ['京大', '北京大学']],
  ['长江，黄河。第 280 期', ['长江', '"第280期"'], ['江黄', '江长']],
  ['𠮷野家で食べた', ['𠮷野', '家で', 'で食べ', '食べた'], ['家べ']],
  ['Hoping, dying, skies', ['hope', 'die', 'sky']],
  ['happy capability', ['happiness', 'capable', 'capabil', 'happyx']],
  ['bravo👍🏽encore', ['encore', '👍']],
];

const wordIn = (letters) =>
  fc
    .string({ unit: fc.constantFrom(...letters), minLength: 2, maxLength: 7 })
    .filter((text) => /^\p{L}.*\p{L}/u.test(text));
const word = fc.oneof(
  ...[
    'abcdeginsyABS',
    'aenßẞœÆłøđıİéǿﬁﬆ\u00ad',
    'ＡｂｃＺ１２',
    'αοσςΣΆή',
    'йеёжЯ',
    'كتبأـ\u064e\u0651\u200c',
    'שלם\u05b8\u05bc',
    'कमलज\u093e\u093f\u094d\u093c\u200d',
    'கமல\u0bca\u0bcd',
    '한국어가',
    '西湖のガーｶﾊ',
    'กขาำ\u0e49\u0e34',
  ].map(wordIn),
  fc.array(fc.nat(99), { minLength: 2, maxLength: 4 }).map((numbers) => numbers.join('.')),
);
const separator = fc.constantFrom(' ', ...'–—/…,:(«»、・+|~^', '. ', ' “', '” ', '🙂');
const sentence = fc.array(fc.record({ word, separator }), { minLength: 1, maxLength: 4 });
const compound = fc
  .tuple(wordIn('abdeyßłé'), fc.constantFrom(..."'’-‑._"), wordIn('abdeyœøü'))
  .map(([first, joiner, second]) => ({ text: first + joiner + second, words: [first, second] }));
const shown = fc.oneof(
  { weight: 1, arbitrary: compound },
  {
    weight: 4,
    arbitrary: sentence.map((parts) => ({
      text: parts.map((part) => part.word + part.separator).join(''),
      words: parts.map((part) => part.word),
    })),
  },
);
// One index holds them all, since an index for each would take a second.
const GENERATED = fc.sample(shown, { numRuns: 150, seed: 1 });
const TEXTS = [...SPELLINGS.map(([text]) => text), ...GENERATED.map(({ text }) => text)];

const space = new Workspace();
const textOf = (pieces) => pieces.map(({ text }) => text).join('');
const asWritten = (text) => text.normalize('NFC').trim();
/** Each post is known by its day. */
const dayOf = (text) => new Date(Date.UTC(2020, 0, 1 + TEXTS.indexOf(text))).toISOString().slice(0, 10);
let engine;

async function hitFor(query, text) {
  const { hits } = await engine.search({ query, tag: '', year: '', from: 0, count: TEXTS.length });
  return hits.find(({ day }) => day === dayOf(text));
}

beforeAll(async () => {
  const posts = [];
  for (const text of new Set(TEXTS)) {
    const literal = Array.from(text, (character) => `&#${character.codePointAt(0)};`).join('');
    const title = text.includes('Œuvre') ? text : 'Ж';
    posts.push(await space.archive.post(title, `<p>${literal}</p>`, { created_at: Date.parse(dayOf(text)) / 1000 }));
  }
  await space.build({ posts });
  // Node's fetch reads no files.
  vi.stubGlobal('fetch', async (url) => new Response(fs.readFileSync(new URL(url.replace(/^.*file:\/+/, 'file:///')))));
  engine = await SearchEngine.open(`${pathToFileURL(space.out)}/pagefind/`);
});
afterAll(() => vi.unstubAllGlobals());

test.each(SPELLINGS)('%s is found by %j', async (text, queries, others = []) => {
  for (const query of [text, ...queries]) {
    const hit = await hitFor(query, text);
    expect(hit && textOf(hit.excerpt), query).toBe(asWritten(text));
  }
  for (const query of others) expect(await hitFor(query, text), query).toBeUndefined();
});

test('a title is shown as written, with the match marked', async () => {
  const { title } = await hitFor('aero', 'Œuvre Ærø Wałęsa Đakovo');
  expect(title).toEqual([
    { text: 'Œuvre ', marked: false },
    { text: 'Ærø', marked: true },
    { text: ' Wałęsa Đakovo', marked: false },
  ]);
});

test('any word that a post shows finds that post, and the excerpt is as written', async () => {
  const isFound = fc.asyncProperty(fc.constantFrom(...GENERATED), async ({ text, words }) => {
    for (const query of [...words, ...text.split(' ').filter((part) => /\p{L}/u.test(part))]) {
      const hit = await hitFor(query, text);
      expect(hit && textOf(hit.excerpt), query).toBe(asWritten(text));
    }
  });
  await fc.assert(isFound, { seed: 1, examples: GENERATED.map((post) => [post]), numRuns: GENERATED.length });
});
