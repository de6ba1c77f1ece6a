import { escapeHtml } from '../../content/html.ts';

/** An SVG favicon for a blog that has no icon: the first letter of its title. */
export function letterIcon(title: string, colour = '#a63d24'): string {
  const letter = escapeHtml(/[\p{L}\p{N}]/u.exec(title)?.[0].toUpperCase() ?? '•');
  const text = `<text x="32" y="45" font-family="Georgia,serif" font-size="38" font-weight="700" text-anchor="middle" fill="#fff">${letter}</text>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 64"><rect width="64" height="64" rx="14" fill="${colour}"/>${text}</svg>\n`;
}
