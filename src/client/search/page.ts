import { directionOf } from '../../lib/content/direction.ts';
import type { Piece } from '../../lib/search/shared/index-text.ts';
import type { Answer, Hit, Question } from './engine.ts';
import { searchWords } from './wording.ts';

const PAGE = 10;
const TYPING_PAUSE_MS = 150;
const FIELDS = ['q', 'tag', 'year'] as const;

const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;
const form = byId<HTMLFormElement>('_form');
const input = byId<HTMLInputElement>('_query');
const status = byId('_status');
const list = byId('_results');
const more = byId('_more');
const field = (name: string): HTMLInputElement => form.elements.namedItem(name) as HTMLInputElement;
const resolve = (relative = ''): string => new URL(relative, location.href).href;
const words = searchWords(document.body.lang, status.dataset);

let worker: Worker | undefined;
let latest = 0;
let typing: number | undefined;

function nodesOf(pieces: Piece[]): (Node | string)[] {
  return pieces.map(({ text, marked }) =>
    marked ? Object.assign(document.createElement('mark'), { textContent: text }) : text,
  );
}

function itemOf({ path, day, lang, title, excerpt }: Hit): Node {
  const item = byId<HTMLTemplateElement>('_result').content.cloneNode(true) as DocumentFragment;
  const [time, link, text] = ['time', 'a', 'p'].map((tag) => item.querySelector(tag)) as [
    HTMLTimeElement,
    HTMLAnchorElement,
    HTMLElement,
  ];
  if (day) Object.assign(time, { dateTime: day, textContent: words.date(day) });
  link.href = resolve(form.dataset.home) + path;
  link.append(...(title.length > 0 ? nodesOf(title) : [status.dataset.note ?? '']));
  text.append(...nodesOf(excerpt));
  for (const line of [link, text]) line.dir = directionOf(line.textContent ?? '');
  if (lang) link.lang = text.lang = lang;
  return item;
}

function show({ id, from, total, hits }: Answer): void {
  if (id !== latest) return;
  if (from === 0) list.replaceChildren();
  list.append(...hits.map(itemOf));
  if (from > 0) list.children[from]?.querySelector('a')?.focus();
  more.hidden = list.children.length >= (total ?? 0);
  status.textContent = total === undefined ? (status.dataset.failed ?? '') : words.count(total);
}

function ask(from = 0): void {
  clearTimeout(typing);
  const [query = '', tag = '', year = ''] = FIELDS.map((name) => field(name).value.trim());
  const given = new URLSearchParams(Object.entries({ q: query, tag, year }).filter(([, value]) => value)).toString();
  history.replaceState(null, '', given ? `?${given}` : location.pathname);
  const id = ++latest;
  if (!given) {
    show({ id, from: 0, total: 0, hits: [] });
    status.textContent = '';
    return;
  }
  if (list.children.length === 0) status.textContent = status.dataset.busy ?? '';
  try {
    worker ??= new Worker(new URL('./search-worker.ts', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }) => show(data);
    worker.onerror = () => {
      worker = undefined;
      show({ id, from, total: undefined, hits: [] });
    };
    worker.postMessage({
      id,
      index: resolve(form.dataset.index),
      query,
      tag,
      year,
      from,
      count: PAGE,
    } satisfies Question);
  } catch {
    show({ id, from, total: undefined, hits: [] });
  }
}

function moveFocus(event: KeyboardEvent): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const stops: HTMLElement[] = [input, ...list.querySelectorAll('a')];
  const at = stops.indexOf(event.target as HTMLElement);
  // An input method uses the arrow keys to choose among its candidates.
  if (!step || at < 0 || event.isComposing) return;
  event.preventDefault();
  stops[at + step]?.focus();
}

form.addEventListener('input', () => {
  clearTimeout(typing);
  typing = window.setTimeout(() => ask(), TYPING_PAUSE_MS);
});
form.addEventListener('submit', (event) => {
  event.preventDefault();
  ask();
});
more.addEventListener('click', () => ask(list.children.length));
document.addEventListener('keydown', moveFocus);

const opened = new URLSearchParams(location.search);
for (const name of FIELDS) field(name).value = opened.get(name) ?? field(name).value;
input.focus();
ask();
