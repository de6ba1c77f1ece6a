import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // Installing needs a registry, so it has a command of its own: npm run test:install.
    include: [
      process.env.npm_lifecycle_event === 'test:install' ? 'tests/install/*.test.ts' : 'tests/!(install)/*.test.ts',
    ],
    globalSetup: 'tests/helpers/global-setup.ts',
    // These only end a test that hangs. No test measures time.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: '100%',
  },
});
