import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { Parser } from 'htmlparser2';
import { expect, test } from 'vitest';
import { MemoryArchive } from '../../scripts/rig/memory-archive.ts';
import { readArticle } from '../../src/lib/archive/article.ts';
import { readPosts } from '../../src/lib/archive/lists.ts';
import { readMarks } from '../../src/lib/archive/marks.ts';
import { readRoot } from '../../src/lib/archive/root.ts';
import { toRef } from '../../src/lib/archive/schemas.ts';
import { cleanSvg } from '../../src/lib/content/media/svg/clean.ts';
import { folderName } from '../../src/lib/content/slug.ts';
import { CarFile } from '../../src/lib/ipfs/car-file.ts';
import { parseAddress } from '../../src/lib/names/source.ts';
import { parseDate } from '../../src/lib/pack/front-matter/dates.ts';
import { splitFrontMatter } from '../../src/lib/pack/front-matter/parse.ts';
import { MaskedText } from '../../src/lib/pack/syntax/masked-text.ts';
import { fromIndexWords, toIndexText } from '../../src/lib/search/shared/index-text.ts';
import { parseQuery } from '../../src/lib/search/shared/query.ts';
import { PinpressError } from '../../src/lib/support/errors.ts';
import { render } from '../helpers/markdown.ts';
import { readerOver } from '../helpers/rig.ts';
import { tempDir } from '../helpers/workspace.ts';

const CID = 'bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e';
const soup = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 30, size: 'max' }).map((parts) => parts.join(''));
const fuzz = (arbitrary, check, numRuns = 2000) => fc.assert(fc.asyncProperty(arbitrary, check), { seed: 7, numRuns });

/** Gives the result, or nothing for one of our own refusals. Any other error is a fault. */
async function orRefusal(work) {
  try {
    return await work();
  } catch (error) {
    expect(error).toBeInstanceOf(PinpressError);
  }
}

function expectInert(markup, options) {
  const onopentag = (name, attributes) => {
    expect(name).not.toMatch(/^(script|iframe|object|embed|base|form|meta|link|set)$/i);
    for (const [key, value] of Object.entries(attributes)) {
      expect(key).not.toMatch(/^on/i);
      if (/href|src/.test(key)) expect(value.replace(/\s/g, '')).not.toMatch(/^(javascript|data:text)/i);
    }
  };
  new Parser({ onopentag }, options).end(markup);
}

const MARKUP = [
  '<',
  '>',
  '</',
  '"',
  "'",
  '=',
  ' ',
  '\n',
  '\n\n',
  '<a href="',
  '</a>',
  '<img src=',
  ' onerror=x ',
  'javascript:x',
  'java&#115;cript:x',
  '<script>',
  '</script>',
  '<!--',
  '-->',
  '&lt;',
  '&#1;',
  '&quot;',
  'x',
];

test('no Markdown gives anything that runs, or any error but a limit', () =>
  fuzz(
    soup(
      ...MARKUP,
      '[',
      '](',
      ')',
      '![',
      '*',
      '**',
      '`',
      '```',
      '$',
      '$$',
      '\\href{',
      '}',
      '\\text{',
      '[^a]',
      ': ',
      '|',
      '|-|',
      '- ',
      '# ',
      '#tag',
      '<pre>',
      '</pre>',
      '<table>',
      '</table>',
      '<h1>',
      '</h1>',
      '中，',
      'https://a.b/',
      `ipfs://${CID}`,
      '<svg>',
      '\\',
    ),
    async (text) => expectInert((await orRefusal(() => render(text))) ?? ''),
    10_000,
  ));

test('no SVG keeps anything that runs', () =>
  fuzz(
    soup(
      ...MARKUP,
      '<g',
      '</g>',
      '<style>',
      '</style>',
      '<![CDATA[',
      ']]>',
      '<use href="',
      '<foreignObject>',
      '<set attributeName="href"',
      '<animate attributeName="',
    ),
    async (text) => {
      const svg = await orRefusal(() => cleanSvg(Buffer.from(`<svg>${text}</svg>`)));
      expectInert(String(svg?.content), { xmlMode: true });
    },
  ));

test('no JSON crashes a reader', () => {
  const keys = fc.constantFrom(
    'posts',
    'items',
    'marks',
    'type',
    'cid',
    'title',
    'content',
    'attachments',
    'profile',
    'version',
    'like',
    'comments',
    'tags',
    'created_at',
    'toString',
    CID,
  );
  const values = [CID, '_IDX', 'ARTICLE', '', null, true, -1, 1e21, '\ud800'];
  return fuzz(fc.anything({ key: keys, values: [fc.constantFrom(...values)], maxDepth: 4 }), async (json) => {
    const archive = new MemoryArchive();
    const cid = await archive.json(json);
    const reader = readerOver(archive);
    for (const work of [() => readRoot(reader, cid), () => readArticle(reader, cid)]) await orRefusal(work);
    expect(await readPosts(reader, toRef(cid))).toBeInstanceOf(Array);
    expect(await readMarks(reader, toRef(cid))).toBeInstanceOf(Map);
  });
});

test('no damage to a CAR file crashes its index', async () => {
  const archive = new MemoryArchive();
  const file = path.join(tempDir(), 'fuzz.car');
  const whole = fs.readFileSync(await archive.save(file, await archive.blog({ posts: [await archive.post('A')] })));
  const position = fc.nat(whole.length - 1);
  await fuzz(
    fc.tuple(position, fc.nat(255), fc.option(position, { nil: undefined, freq: 2 })),
    async ([at, byte, end]) => {
      fs.writeFileSync(
        file,
        Buffer.from(whole)
          .fill(byte, at, at + 1)
          .subarray(0, end),
      );
      const car = await orRefusal(() => CarFile.open(file));
      for (const key of archive.blocks.keys()) expect([...(car?.copies(key, 1000) ?? [])].length).toBeLessThan(2);
      car?.close();
    },
  );
});

test('no front matter, date or address crashes its parser', async () => {
  await fuzz(
    soup('---\n', '+++\n', '{', '}', '"a"', ':', ' ', '=', '\n', '[', ']', 'title', '&x', '*x', '!!x', '- '),
    (text) => orRefusal(() => void splitFrontMatter(text)),
  );
  await fuzz(
    soup('2021', '03', '4', '31', '-', '/', '.', ' ', ':', 'T', 'Z', '+', 'pm', 'March', '年'),
    async (text) => {
      expect(await orRefusal(() => parseDate(text, { timeZone: 'Asia/Tokyo' }).time)).not.toBeNaN();
    },
  );
  await fuzz(soup(CID, '/', 'ipfs', 'ipns', '://', 'http', '%', '%ff', '.', '@', 'a', '?'), async (text) => {
    expect([undefined, 'cid', 'domain', 'handle']).toContain(parseAddress(text)?.kind);
  });
});

test('setting code aside loses nothing', () =>
  fuzz(soup('`', '```', '~~~', '\n', '\n\n', '    ', '- ', 'a', '$&', '\ue000', '0'), async (text) => {
    expect(new MaskedText(text).restore()).toBe(text);
  }));

test('any name gives a folder that every file system takes', () =>
  fuzz(fc.oneof(fc.string({ unit: 'binary' }), soup('con', 'nul', '.', '..', '/', ' ', '長', 'İ')), async (name) => {
    expect(folderName(name)).toMatch(/^(?!(con|nul)$)[\p{L}\p{N}\p{M}-]{1,90}$/u);
  }));

test('text comes back from its indexed form, and any part of it is a query', () =>
  fuzz(soup('今', '天', 'の', 'ー', 'กี่', 'word', ' ', '，', '1'), async (text) => {
    const plain = text.replace(/ +/g, ' ').trim();
    expect(
      fromIndexWords(toIndexText(plain).split(' '))
        .map((piece) => piece.text)
        .join(''),
    ).toBe(plain);
    expect(parseQuery(plain).length > 0).toBe(/[^ ，]/.test(plain));
  }));
