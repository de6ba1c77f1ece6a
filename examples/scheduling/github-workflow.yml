# Save as .github/workflows/blog.yml in a repository whose package.json depends on pinpress, and whose
# pinpress.config.json has "source", "upload" and "ipns". It needs no daemon, and two secrets:
#   PINPRESS_UPLOAD_TOKEN  the provider's token
#   PINPRESS_IPNS_KEY      pinpress key export blog --format base64 --output - | gh secret set PINPRESS_IPNS_KEY
name: Blog

on:
  schedule:
    # Also what keeps the name alive: the DHT forgets a record in 48 hours.
    - cron: "17 * * * *"
  push:
    branches: [main]
  workflow_dispatch:

concurrency: blog

permissions:
  contents: read

jobs:
  publish:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      # Losing these costs one whole upload. The name's own record gives its sequence, and the pin to replace.
      - uses: actions/cache/restore@v4
        with:
          path: |
            ~/.cache/pinpress
            ~/.local/share/pinpress
          key: pinpress-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: pinpress-
      - name: Publish
        env:
          PINPRESS_UPLOAD_TOKEN: ${{ secrets.PINPRESS_UPLOAD_TOKEN }}
          PINPRESS_IPNS_KEY: ${{ secrets.PINPRESS_IPNS_KEY }}
        # Without the secret, pinpress would make a key that goes when the runner does.
        run: |
          : "${PINPRESS_IPNS_KEY:?Add it to the secrets of this repository}"
          npx --no pinpress watch --once
      # Also after a failure, which may have left a pin half made.
      - if: always()
        uses: actions/cache/save@v4
        with:
          path: |
            ~/.cache/pinpress
            ~/.local/share/pinpress
          key: pinpress-${{ github.run_id }}-${{ github.run_attempt }}
