import { expect, test } from 'vitest';
import { cleanSvg } from '../../src/lib/content/media/svg/clean.ts';

function clean(body, entities = '') {
  const { content, removed } = cleanSvg(Buffer.from(`<!DOCTYPE svg [${entities}]><svg>${body}</svg>`));
  return { text: String(content), removed };
}

test('a label keeps its words and loses what runs', () => {
  const { text, removed } = clean(
    '<foreignObject><div onclick="run()">a&nbsp;b<br>c<blink>d</blink><script>run()</script></div></foreignObject>',
  );
  expect(text).toContain('<div xmlns="http://www.w3.org/1999/xhtml">a\u00a0b<br></br>cd</div>');
  expect(removed).toEqual(['the attribute onclick', '<blink>', '<script>']);
});

test('embedded fonts, fragments and escaped names stay, with nothing to report', () => {
  const css = String.raw`@font-face{src:url(data:font/woff2;base64,d09GMgAB)}.a\:b{fill:url(#c)}`;
  const { text, removed } = clean(`<metadata>m</metadata><style>${css}</style><g inkscape:label="x"/>`);
  expect(text).toContain(`<style>${css}</style><g></g>`);
  expect(removed).toEqual([]);
});

test.each([
  '@import url("//elsewhere/?a;b");',
  '@import "//elsewhere";',
  String.raw`@\69mport "//elsewhere";`,
  String.raw`a{fill:\75 r\l(//elsewhere)}`,
  'a{fill:URL( "//elsewhere" )}',
  'a{background:url(data:image/svg+xml,elsewhere)}',
])('only the outside part of %s goes', (css) => {
  const { text, removed } = clean(`<style>${css}b{fill:red}</style>`);
  expect(text).toContain('b{fill:red}');
  expect(text).not.toContain('elsewhere');
  expect(removed).toHaveLength(1);
});

test('entities are expanded in text and attributes, and then cleaned', () => {
  const entities = `<!ENTITY a 'font:"X"'><!ENTITY b "&c; reach<script/>"><!ENTITY c "Low"><!ENTITY d SYSTEM "d.txt">`;
  const { text, removed } = clean('<text style="&a;">&b;&d;</text>', entities);
  expect(text).toContain('<text style="font:&quot;X&quot;">Low reach</text>');
  expect(removed).toEqual(['an entity that is not defined in the file', '<script>']);
});

test('an entity that refers to itself is cut short', () => {
  const { text, removed } = clean('<text>&a;</text>', `<!ENTITY a "ha${'&a;'.repeat(50)}">`);
  expect(text.length).toBeLessThan(1000);
  expect(removed).toEqual(['entities that expand too far']);
});

test('an SVG inside another is cleaned too', () => {
  const image = (svg) => `<image href="data:image/svg+xml;base64,${btoa(svg)}"></image>`;
  const { text, removed } = clean(image('<svg><script/><g/></svg>'));
  expect(text).toContain(image('<svg xmlns="http://www.w3.org/2000/svg"><g></g></svg>'));
  expect(removed).toEqual(['<script>']);
});
