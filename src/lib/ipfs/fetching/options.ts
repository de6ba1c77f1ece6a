export interface NetworkOptions {
  concurrency: number;
  timeoutMs: number;
  retries: number;
  maxBlockBytes: number;
}

export interface Attempt {
  signal?: AbortSignal | undefined;
  /** Content that often does not exist: asked for once, and nothing that comes of it is held against a source. */
  optional?: boolean;
}
