/** An IPNS name, if its key exists, and where it points, if that is known. */
export interface NameState {
  id: string | undefined;
  value: string | undefined;
}

/** Whoever has a name's key, and can sign and send its records. */
export interface KeyHolder {
  /** Tells this holder from others in the state file. */
  identity(): Promise<string>;
  current(): Promise<NameState>;
  /** Makes the key if need be, points the name at `value`, and reads that back. Gives the name. */
  publish(value: string): Promise<string>;
}

/** A week, so that the name outlives a machine that is off for some days. */
export const LIFETIME_HOURS = 168;
export const TTL_MINUTES = 5;
