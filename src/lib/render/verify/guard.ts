// A site under check is a stranger's. Settings, a theme and a cache (which holds compiled themes) can all run code.
import fs from 'node:fs';
import path from 'node:path';
import { isRecord, MAX_RECORD_BYTES, RECORD_FILE } from '../../site/record.ts';
import { usageError } from '../../support/errors.ts';
import { contains, realPath } from '../../support/files.ts';

function withAncestors(target: string): string[] {
  const parent = path.dirname(target);
  return parent === target ? [target] : [target, ...withAncestors(parent)];
}

function holdsRecord(dir: string): boolean {
  const file = path.join(dir, RECORD_FILE);
  if (!fs.existsSync(file)) return false;
  const stat = fs.statSync(file);
  return stat.isFile() && stat.size <= MAX_RECORD_BYTES && isRecord(fs.readFileSync(file));
}

/**
 * True if `target` lies in the site, or is reached through a link in it. Any built site counts, since one that is
 * checked by its CID, name or CAR file may be unpacked in the working folder.
 */
export function isInsideSite(target: string, site: string): boolean {
  const siteDir = fs.existsSync(site) ? realPath(site) : undefined;
  const steps = withAncestors(path.resolve(target)).map(realPath);
  return steps.some((step) => (siteDir && contains(siteDir, step)) || withAncestors(step).some(holdsRecord));
}

/** Refuses a path that the site's author could have filled. `what` names it for the message. */
export function refuseInsideSite(what: string, target: string | undefined, site: string): void {
  if (target && isInsideSite(target, site))
    throw usageError(
      'inside-site',
      `The ${what} ${target} is inside a built site, and verify takes no setting or code from there.`,
      `Use a ${what} of your own, outside the site. Read whatever you copy out of it first.`,
      { file: target },
    );
}
