// The public API. Whatever is exported here keeps working in every later release.
export { type BackupReport, backup } from './lib/commands/backup.ts';
export { type BuildReport, build } from './lib/commands/build.ts';
export { type PackReport, pack } from './lib/commands/pack.ts';
export { type Preview, preview } from './lib/commands/preview.ts';
export { PublishError, type PublishReport, publish } from './lib/commands/publish.ts';
export { type VerifyReport, verify } from './lib/commands/verify.ts';
export { type Cycle, type WatchOptions, watch } from './lib/commands/watch.ts';
export type { TargetReport } from './lib/publish/index.ts';
export type { Options } from './lib/session/setup.ts';
export type { Diagnostic } from './lib/support/diagnostics.ts';
export { PinpressError, type Problem, UsageError } from './lib/support/errors.ts';
export type { Progress } from './lib/support/events.ts';
