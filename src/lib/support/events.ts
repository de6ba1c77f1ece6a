export interface Progress {
  /** What is going on, in words for a person. */
  phase: string;
  done?: number;
  total?: number;
}

/** How a caller follows and stops an operation. The library itself never prints. */
export interface Observer {
  onProgress?: (progress: Progress) => void;
  onWarning?: (message: string) => void;
  signal?: AbortSignal;
}
