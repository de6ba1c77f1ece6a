/** Groups: the name of an environment that stands by itself, its star, and its body. */
const DISPLAY =
  /\\begin\{(equation|displaymath|math|align|alignat|flalign|gather|multline|eqnarray)(\*?)\}([\s\S]*?)(\\end\{\1\2\}|$)/g;
const LABEL = /\\label\s*\{([^{}]*)\}/g;
const TAG = /\\tag\*?\s*(?:\{((?:[^{}]|\{[^{}]*\})*)\}|(\d))/;
const UNNUMBERED = /\\no(?:number|tag)\b/g;

function rowsOf(body: string): string[] {
  const rows: string[] = [];
  let depth = 0;
  let from = 0;
  for (const { 0: mark, index } of body.matchAll(/\\begin|\\end|\\[\s\S]|[{}]/g)) {
    if (mark === '{' || mark === '\\begin') depth++;
    if (mark === '}' || mark === '\\end') depth--;
    if (mark !== '\\\\' || depth > 0) continue;
    rows.push(body.slice(from, index));
    from = index + mark.length;
  }
  return [...rows, body.slice(from)];
}

/** Numbers a text's equations as LaTeX does. Temml leaves that to a script in the page, and pages run none for it. */
export class EquationNumbers {
  readonly labels = new Map<string, string>();
  #count = 0;

  /** Gives each numbered row a `\tag`, and takes the labels out. */
  number(tex: string): string {
    const numbered = tex.replace(DISPLAY, (all, name: string, star: string, body: string, end: string) => {
      if (!end) return all;
      if (/^(equation|displaymath|math)$/.test(name)) return this.#row(body, name === 'equation' && !star);
      const rows = name === 'multline' ? [body] : rowsOf(body);
      const tagged = rows.map((row) => this.#row(row, !star && row.trim() !== '')).join('\\\\');
      // Temml has neither of these two.
      const known = name === 'eqnarray' || name === 'flalign' ? 'align' : name;
      const cells = name === 'eqnarray' ? tagged.replace(/&([^&\n]{1,12})&/g, '&$1 ') : tagged;
      return `\\begin{${known}*}${cells}\\end{${known}*}`;
    });
    return this.#row(numbered, false);
  }

  #row(row: string, isNumbered: boolean): string {
    const [, braced, digit] = TAG.exec(row) ?? [];
    const ownTag = braced ?? digit;
    const labels = [...row.matchAll(LABEL)];
    const takesNumber = ownTag === undefined && (isNumbered || labels.length > 0) && row.search(UNNUMBERED) < 0;
    const tag = takesNumber ? String(++this.#count) : ownTag;
    for (const [, label = ''] of labels) if (tag) this.labels.set(label, tag);
    const bare = row.replace(LABEL, '').replace(UNNUMBERED, '');
    return takesNumber ? `${bare}\n\\tag{${tag}}` : bare;
  }
}
