import type { SettingsInput } from '../config/settings.ts';
import { variableFor } from '../net/credentials.ts';
import { TARGET_KINDS } from '../publish/kinds.ts';
import { KEY_VARIABLE } from '../publish/names/ipns/key-name.ts';
import { addressesOf } from '../publish/target.ts';

/** The repository variable that says where the workflow gets pinpress. */
export const INSTALL_VARIABLE = 'PINPRESS_GIT_URL';

/** The day on the writer's own calendar. */
function dayOf(time: Date): string {
  return new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

export function samplePost(today: Date): string {
  return `---
title: A sample post
date: ${dayOf(today)}
tags: [sample]
---

This is a sample that \`pinpress init\` wrote. Replace it with your own words, or delete it once you have another post.

## Writing

A post is a Markdown file in this folder, and the file's name gives its address. It can have **bold** and *italic*
text, links, lists, tables, code and footnotes.

- To show a picture, put it beside the post and write \`![What it shows](picture.jpg)\`.
- To keep a post private while you work on it, add \`draft: true\` under its title.
- To introduce yourself, write \`about.md\`.
`;
}

/** `out` is a path from the blog's folder. The key files are those that `pinpress key export` writes. */
export function ignoredPaths(out: string): string[] {
  const isInside = out !== '.' && !/^\.\.(\/|$)/.test(out);
  const site = isInside ? [`/${out.replace(/[*?[\\]/g, '\\$&')}/`] : [];
  return [...site, '/*.key', '/*.pem', '/secrets.env'];
}

function tokenVariables(prefix: string, urls: string[]): string[] {
  return urls.length === 1 ? [prefix] : urls.map((url) => variableFor(prefix, new URL(url).host));
}

/** The environment variables that hold the tokens for these targets. */
export function tokensFor(settings: SettingsInput): string[] {
  return TARGET_KINDS.flatMap((kind) => (kind.token ? tokenVariables(kind.token, addressesOf(kind, settings)) : []));
}

/** A GitHub Actions workflow. It names its secrets, and holds none. */
export function workflowFor(settings: SettingsInput): string {
  const secrets = [...tokensFor(settings), KEY_VARIABLE];
  const secretLines = secrets.map((name) => `          ${name}: \${{ secrets.${name} }}`);
  const kept = `          path: |
            ~/.cache/pinpress
            ~/.local/share/pinpress
          key: pinpress-\${{ github.run_id }}-\${{ github.run_attempt }}`;
  return `# Publishes the blog after each push, and every hour. The repository needs:
#   the variable ${INSTALL_VARIABLE}, where npm gets pinpress, as git+https://HOST/pinpress.git#COMMIT
#   the secrets ${secrets.join(', ')}
name: Blog

on:
  schedule:
    # Also what keeps the name alive: the DHT forgets a record in 48 hours.
    - cron: "17 * * * *"
  push:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  publish:
    # Another branch may hold writing that is not ready.
    if: github.event_name == 'schedule' || github.ref_name == github.event.repository.default_branch
    concurrency: blog
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Install pinpress
        env:
          ${INSTALL_VARIABLE}: \${{ vars.${INSTALL_VARIABLE} }}
        run: |
          : "\${${INSTALL_VARIABLE}:?Add it to the variables of this repository}"
          npm install --global --install-links "$${INSTALL_VARIABLE}"
      # Losing these costs one whole upload.
      - uses: actions/cache/restore@v4
        with:
${kept}
          restore-keys: pinpress-
      - name: Publish
        env:
${secretLines.join('\n')}
        # Without the secret, pinpress would make a key that goes when the runner does.
        run: |
          : "\${${KEY_VARIABLE}:?Add it to the secrets of this repository}"
          pinpress watch --once
      # Also after a failure, which may have left a pin half made.
      - if: always()
        uses: actions/cache/save@v4
        with:
${kept}
`;
}
