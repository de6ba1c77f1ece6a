/** Says what kind of thing happened, and keeps its meaning in every release. docs/diagnostics.md lists them. */
export type Code = Lowercase<string>;

export interface FileLine {
  /** A path, or the CID of a file in an archive. */
  file?: string | undefined;
  /** Counted from 1. */
  line?: number | undefined;
}

/** A skip, a warning or an error. Programs decide by `code`, since `message` is for people and may be reworded. */
export interface Diagnostic extends FileLine {
  code: Code;
  message: string;
}

export type Warn = (warning: Diagnostic) => void;
