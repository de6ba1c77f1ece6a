// How much a rebuild skips, or does again, as one. No byte of a site depends on these.

/** Posts in a row, counted from the oldest. */
export const POSTS_PER_BATCH = 256;
/** The most that a batch of other jobs has, on average. */
export const JOBS_PER_BATCH = 128;
