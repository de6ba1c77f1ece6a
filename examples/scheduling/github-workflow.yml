# Save as .github/workflows/blog.yml in a repository whose package.json depends on pinpress, and whose
# pinpress.config.json names the source and a Kubo node that the runner can reach.
name: Blog

on:
  schedule:
    - cron: "17 * * * *"
  workflow_dispatch:

concurrency: blog

permissions:
  contents: write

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
      - uses: actions/cache@v4
        with:
          path: ~/.cache/pinpress
          key: pinpress-${{ github.run_id }}
          restore-keys: pinpress-
      - run: npx pinpress watch --once --state state --status /tmp/status.json
        env:
          PINPRESS_KUBO_AUTH: ${{ secrets.PINPRESS_KUBO_AUTH }}
          PINPRESS_PIN_TOKEN: ${{ secrets.PINPRESS_PIN_TOKEN }}
      # The state says which pins are ours, so it is kept in the repository and not in a cache that may be evicted.
      - name: Keep the state
        if: always()
        run: |
          git add state
          git diff --cached --quiet && exit 0
          git -c user.name=pinpress -c user.email=pinpress@example.com commit -m "Update the blog's state"
          git push
