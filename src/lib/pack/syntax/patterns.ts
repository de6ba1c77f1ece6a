/** Text between two marks. Each stops at the next opening mark, so that marks that never close cost little. */
export function between(open: string, close: string): RegExp {
  return new RegExp(`${open}(?:(?!${open})[\\s\\S])*?${close}`, 'g');
}
