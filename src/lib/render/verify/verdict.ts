import type { SiteRecord } from '../../site/record.ts';
import { counted } from '../../support/text.ts';
import { toolVersions } from '../theme/tools.ts';
import type { Difference } from './compare.ts';

export interface Verdict {
  /** `unreproducible` where every difference has a `cause`: the site is neither proven nor shown to be altered. */
  outcome: 'verified' | 'altered' | 'unreproducible';
  /** Why the differences that have a `cause` may be honest ones. */
  reasons: string[];
}

function aboutRenditions(count: number): string {
  return `${counted(count, 'rendition of a picture differs', 'renditions of pictures differ')}. The image library can give other bytes on another processor or system, so try the kind of machine that the author used.`;
}

function aboutTheme({ themeTools = {} }: SiteRecord): string {
  const others = Object.entries(toolVersions())
    .filter(([name, version]) => name in themeTools && themeTools[name] !== version)
    .map(([name, version]) => `${name} ${themeTools[name]} (here ${version})`);
  return others.length > 0
    ? `The theme's compiled assets differ. The author compiled them with ${others.join(', ')}, so try an install that has the same.`
    : "The theme's compiled assets differ, although the same versions of Vite, Rollup and the other tools compiled them. Check that the theme's own packages are the author's, and that it uses no clock or randomness.";
}

export function verdictOn(differences: Difference[], record: SiteRecord): Verdict {
  const count = (wanted: Difference['cause']): number => differences.filter(({ cause }) => cause === wanted).length;
  const reasons = [
    ...(count('rendition') > 0 ? [aboutRenditions(count('rendition'))] : []),
    ...(count('theme') > 0 ? [aboutTheme(record)] : []),
  ];
  if (differences.length === 0) return { outcome: 'verified', reasons };
  return { outcome: count(undefined) > 0 ? 'altered' : 'unreproducible', reasons };
}
