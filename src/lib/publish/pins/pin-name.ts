import type { Settings } from '../../config/settings.ts';
import { fingerprint } from '../../support/hash.ts';

const READABLE = /^[\w.-]{1,64}$/;

/** Names the pins by what tells this blog from others on the same node: its owner, else its key, else its folder. */
export function pinNameOf(
  { pinName, ipns }: Pick<Settings, 'pinName' | 'ipns'>,
  owner: string | undefined,
  folder: string,
): string {
  if (pinName) return pinName;
  const subject = owner ?? ipns;
  if (subject && READABLE.test(subject)) return `pinpress-${subject}`;
  return `pinpress-${fingerprint(subject ?? folder).slice(0, 12)}`;
}
