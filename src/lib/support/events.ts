export interface Progress {
  /** What is going on, in words for a person. */
  phase: string;
  done?: number;
  total?: number;
  /** What the network is being waited on for, in words for a person. */
  detail?: string;
}

/** How a caller follows and stops an operation. The library itself never prints. */
export interface Observer {
  onProgress?: (progress: Progress) => void;
  onWarning?: (message: string) => void;
  /** Something worth knowing that is no fault, such as that the public network is about to be used. */
  onNotice?: (message: string) => void;
  signal?: AbortSignal;
}
