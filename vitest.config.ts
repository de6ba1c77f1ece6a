import { defineConfig } from 'vitest/config';

const UNIT_TESTS = 'tests/**/*.unit.test.ts';
const INSTALL_TESTS = 'tests/install/*.test.ts';

// These only end a test that hangs. No test measures time.
const timeouts = { testTimeout: 300_000, hookTimeout: 300_000 };
const TEMP_SETUP = 'tests/helpers/setup-temp.ts';
const TOOLS_SETUP = 'tests/helpers/setup-tools.ts';

/** Needs Node alone: no other program, and nothing from `build/`. */
const unit = {
  name: 'unit',
  include: [UNIT_TESTS],
  globalSetup: [TEMP_SETUP],
  provide: { tools: {} },
  // Files share a process, so that libraries load once. A unit test must leave no global changed.
  isolate: false,
};

const integration = {
  name: 'integration',
  include: ['tests/**/*.test.ts'],
  exclude: [UNIT_TESTS, INSTALL_TESTS],
  globalSetup: [TEMP_SETUP, TOOLS_SETUP],
};

const install = { name: 'install', include: [INSTALL_TESTS], globalSetup: [TEMP_SETUP, TOOLS_SETUP] };

// Installing needs a registry, so it runs only under a command of its own.
const tiers = process.env.npm_lifecycle_event === 'test:install' ? [install] : [unit, integration];

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: tiers.map((tier) => ({ test: { ...timeouts, ...tier } })),
  },
});
