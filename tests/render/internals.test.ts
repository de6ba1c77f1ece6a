// pinpress relies on private parts of Astro and Pagefind. After an upgrade, a failure here names the file to review.
import fs from 'node:fs';
import path from 'node:path';
import { createComponent, render, renderComponent, renderHead } from 'astro/runtime/server/index.js';
import { describe, expect, test } from 'vitest';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { createExports } from '../../src/lib/render/theme/adapter.ts';
import { patchAstro } from '../../src/lib/render/theme/astro-patches.ts';
import { listFiles } from '../../src/lib/support/files.ts';

const ASTRO = path.join(PACKAGE_DIR, 'node_modules/astro/dist');
const RUNTIME = `${ASTRO}/runtime/server`.replaceAll('\\', '/');
const runtimeFiles = listFiles(RUNTIME)
  .filter((file) => file.endsWith('.js'))
  .map((file) => ({ id: `${RUNTIME}/${file}`, code: fs.readFileSync(`${RUNTIME}/${file}`, 'utf8') }));

describe('src/lib/render/theme/astro-patches.ts', () => {
  test('every patch applies to the installed Astro', () => {
    const plugin = patchAstro(true);
    for (const { id, code } of runtimeFiles) plugin.transform(code, id);
    expect(() => plugin.buildEnd()).not.toThrow();
  });

  test.each(['toAttributeString(value, false)', 'new BufferedRenderer(', 'instanceof Response'])(
    'compiling fails once Astro has no "%s"',
    (text) => {
      const plugin = patchAstro(true);
      expect(() => {
        for (const { id, code } of runtimeFiles) plugin.transform(code.replaceAll(text, 'changed'), id);
      }).toThrow('astro-patches.ts');
    },
  );

  test('compiling fails once a patched file has moved', () => {
    const plugin = patchAstro(true);
    for (const { id, code } of runtimeFiles) plugin.transform(code, id.replace('/util.js', '/moved.js'));
    expect(() => plugin.buildEnd()).toThrow(/render\/util\.js.*astro-patches\.ts/);
  });
});

describe('src/lib/render/theme/adapter.ts', () => {
  const REVIEW = "Astro's SSRResult has changed; review src/lib/render/theme/adapter.ts";

  test("Astro's renderer reads the fields that the adapter was written for", () => {
    const source = runtimeFiles.map(({ code }) => code).join('\n');
    const fields = new Set(source.match(/(?<=\bresult\??\.)(_metadata\.)?\w+/g));
    const provided = `_metadata _metadata.extraHead _metadata.hasDirectives _metadata.propagators
      _metadata.renderedScripts base clientDirectives componentMetadata compressHTML inlinedScripts links resolve
      scripts styles`;
    const flagsThatStartUnset = `_metadata.hasHydrationScript _metadata.hasRenderedHead _metadata.headInTree cancelled
      partial`;
    const forUnusedFeatures = `_metadata.extraScriptHashes _metadata.extraStyleHashes
      _metadata.hasRenderedServerIslandRuntime cspAlgorithm cspDestination directives internalFetchHeaders
      isStrictDynamic key pathname response scriptHashes scriptResources serverIslandNameMap shouldInjectCspMetaTags
      styleHashes styleResources trailingSlash userAssetsBase`;
    const ofOtherVariables = 'codePointAt then';
    const known = [provided, flagsThatStartUnset, forUnusedFeatures, ofOtherVariables].join(' ').split(/\s+/);
    expect([...fields].sort(), REVIEW).toEqual(known.sort());
  });

  test('Astro passes createAstro the arguments that the adapter takes', () => {
    const source = fs.readFileSync(`${ASTRO}/core/render-context.js`, 'utf8');
    expect(/createAstro: \((.*?)\)/.exec(source)?.[1], REVIEW).toBe('astroGlobal, props, slots');
  });

  test('a page gets its stylesheets, props, locals and slots', async () => {
    const child = createComponent(async (result, props, slots) => {
      const astro = result.createAstro({}, props, slots);
      return render`${astro.props.greeting} ${astro.locals.name} ${await astro.slots.render('default')}`;
    });
    const page = createComponent((result) => {
      const body = renderComponent(result, 'Child', child, { greeting: 'Hello' }, { default: () => render`again` });
      return render`<head>${renderHead()}</head>${body}`;
    });
    const adapter = createExports({
      routes: [{ routeData: { route: '/home', component: 'home' }, styles: [{ type: 'external', src: '/a.css' }] }],
      pageMap: new Map([['home', async () => ({ page: async () => ({ default: page }) })]]),
      componentMetadata: new Map(),
      clientDirectives: new Map(),
      compressHTML: true,
    });
    expect(await adapter.render('/home', { name: 'reader' }, '../'), REVIEW).toBe(
      '<!DOCTYPE html><head><link rel="stylesheet" href="../a.css"></head>Hello reader again',
    );
  });
});
