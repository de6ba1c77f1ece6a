import { expect, test } from 'vitest';
import { parseSettings } from '../../src/lib/config/parse-settings.ts';
import { siteSettingsOf } from '../../src/lib/config/settings.ts';

test('every mistake is named at once, with where it was made', () => {
  const parse = () => parseSettings({ pageSize: 'many', timeZone: 'Nowhere/Town' }, 'blog.json');
  for (const words of ['blog.json', 'pageSize', 'timeZone']) expect(parse).toThrow(words);
});

test('a misspelt setting is refused, and the right name is offered', () => {
  expect(() => parseSettings({ pageSise: 5 })).toThrow(/pageSise.*pageSize/);
});

test("the site's settings leave out those of the machine", () => {
  const site = siteSettingsOf(parseSettings({ pageSize: 5, cache: 'here', concurrency: 2 }));
  expect(site).toEqual(siteSettingsOf(parseSettings({ pageSize: 5 })));
  expect(site.pageSize).toBe(5);
});
