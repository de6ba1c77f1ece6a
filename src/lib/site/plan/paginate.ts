import { siteHref } from '../../content/html.ts';
import type { Pager } from '../page-data.ts';
import type { Strings } from '../strings.ts';

export interface Slice<T> {
  path: string;
  /** Newest first. */
  items: T[];
  pager: Pager;
  /** Covers the pager. */
  key: string;
}

/**
 * Cuts a list, given oldest first, into a front page of the newest items and pages numbered from the oldest. A new
 * item then changes the front page and the last numbered one, and no other.
 */
export function paginate<T>(base: string, items: T[], size: number, t: Strings): Slice<T>[] {
  const behind = Math.max(items.length - size, 0);
  const pages = Math.ceil(behind / size);
  const pathOf = (number: number): string => (number > pages ? base : `${base}page/${number}/`);
  return Array.from({ length: pages + 1 }, (_, index): Slice<T> => {
    const number = index + 1;
    const isFront = number > pages;
    return {
      path: pathOf(number),
      items: (isFront ? items.slice(behind) : items.slice(index * size, Math.min(number * size, behind))).reverse(),
      pager: {
        newer: isFront ? undefined : siteHref(pathOf(number + 1)),
        older: index > 0 ? siteHref(pathOf(index)) : undefined,
        label: isFront ? undefined : t.page(number),
      },
      key: `${number}${number === pages ? 'last' : ''}:`,
    };
  });
}

export function pageTitle(heading: string, { label }: Pager): string {
  return [heading, label].filter(Boolean).join(' · ');
}
