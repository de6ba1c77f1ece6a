import { siteHref } from '../../content/html.ts';
import type { Strings } from '../locales/index.ts';
import type { Pager } from '../page-data.ts';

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
  const olderCount = Math.max(items.length - size, 0);
  const numberedPages = Math.ceil(olderCount / size);
  const pathOf = (number: number): string => (number > numberedPages ? base : `${base}page/${number}/`);
  return Array.from({ length: numberedPages + 1 }, (_, index): Slice<T> => {
    const number = index + 1;
    const isFront = number > numberedPages;
    const start = isFront ? olderCount : index * size;
    const end = isFront ? items.length : Math.min(start + size, olderCount);
    return {
      path: pathOf(number),
      items: items.slice(start, end).reverse(),
      pager: {
        newer: isFront ? undefined : siteHref(pathOf(number + 1)),
        older: index > 0 ? siteHref(pathOf(index)) : undefined,
        label: isFront ? undefined : t.page(number),
      },
      key: `${number}${number === numberedPages ? 'last' : ''}:`,
    };
  });
}

export function pageTitle(heading: string, { label }: Pager): string {
  return [heading, label].filter(Boolean).join(' · ');
}
