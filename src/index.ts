// The public API. Whatever is exported here keeps working in every later release.
export { type BackupReport, backup } from './lib/operations/backup.ts';
export { type BuildReport, build } from './lib/operations/build.ts';
export { type PackReport, pack } from './lib/operations/pack.ts';
export { type Preview, preview } from './lib/operations/preview.ts';
export { PublishError, type PublishReport, publish } from './lib/operations/publish.ts';
export type { Options } from './lib/operations/session.ts';
export { type VerifyReport, verify } from './lib/operations/verify.ts';
export { type Cycle, type WatchOptions, watch } from './lib/operations/watch.ts';
export type { TargetReport } from './lib/publish/targets.ts';
export { PinpressError, type Problem, UsageError } from './lib/support/errors.ts';
export type { Progress } from './lib/support/events.ts';
