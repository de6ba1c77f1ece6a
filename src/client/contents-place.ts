/** A heading counts as reached once it is in this top part of the window. */
const REACHED = 0.25;

/** Opens a contents list that has the margin to itself, and marks in it the section that is being read. */
export function followContents(): void {
  const list = document.getElementById('_contents');
  if (!list) return;
  const isInMargin = (): boolean => getComputedStyle(list).position === 'sticky';
  if (isInMargin()) list.querySelector('details')?.setAttribute('open', '');

  const entries = Array.from(list.querySelectorAll('a'), (link) => ({
    link,
    heading: document.getElementById(link.getAttribute('href')?.slice(1) ?? ''),
  }));
  let current: HTMLElement | undefined;
  const mark = (): void => {
    if (!isInMargin()) return;
    // The last sections may be too short ever to come near the top.
    const isAtEnd = scrollY > 0 && scrollY + innerHeight >= document.documentElement.scrollHeight - 1;
    const line = innerHeight * (isAtEnd ? 1 : REACHED);
    const reached = entries.findLast(({ heading }) => heading && heading.getBoundingClientRect().top < line)?.link;
    if (reached === current) return;
    current?.removeAttribute('aria-current');
    current = reached;
    current?.setAttribute('aria-current', 'location');
    list.scrollTop = (current?.offsetTop ?? 0) - list.clientHeight / 2;
  };
  addEventListener('scroll', mark, { passive: true });
  mark();
}
