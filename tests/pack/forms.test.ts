import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { packed } from '../helpers/pack.ts';
import { tempDir, Workspace, writeFiles } from '../helpers/workspace.ts';

const WESTERN = '---\ntitle: Café à Noël\n---\n“Não há informação” – it’s 5 €.\nSecond line\n';
const CHINESE = '---\ntitle: 雨后\n---\n昨夜下了一场雨，早上的石阶还是湿的。\n第二行\n';

test('the compiled command tells encodings too', async () => {
  const files = { 'a.md': iconv.encode(WESTERN, 'windows-1252'), 'b.md': iconv.encode(CHINESE, 'gbk') };
  const { code, stdout } = await new Workspace().cli(['pack', writeFiles(tempDir(), files), '--dry-run', '--json']);
  expect(code).toBe(0);
  expect(JSON.parse(stdout).root).toBe((await packed({ 'a.md': WESTERN, 'b.md': CHINESE })).root);
});
