// Inlined in every page's head, so that the colour scheme is set before the first paint.
(() => {
  const root = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)');
  const toggle = () => document.getElementById('_scheme');
  let chosen = '';
  try {
    chosen = localStorage.getItem('theme') ?? '';
  } catch {}
  const apply = () => {
    const dark = chosen ? chosen === 'dark' : system.matches;
    root.dataset.theme = root.style.colorScheme = dark ? 'dark' : 'light';
    root.classList.toggle('dark', dark);
    toggle()?.setAttribute('aria-pressed', String(dark));
  };
  apply();
  system.addEventListener('change', apply);
  // A heading answers to several ids. Readers should copy and share its own.
  const showOwnId = () => {
    const target = document.querySelector('.prose :target');
    const place = target?.matches('.alias') ? target.parentElement : target?.closest('h2,h3,h4,h5,h6');
    if (place?.id && place !== target) location.replace(`#${place.id}`);
  };
  addEventListener('load', showOwnId);
  addEventListener('hashchange', showOwnId);
  addEventListener('DOMContentLoaded', () => {
    apply();
    toggle()?.addEventListener('click', () => {
      chosen = root.dataset.theme === 'dark' ? 'light' : 'dark';
      apply();
      try {
        localStorage.setItem('theme', chosen);
      } catch {}
    });
  });
  addEventListener('keydown', (event) => {
    if (
      event.key !== '/' ||
      event.ctrlKey ||
      event.metaKey ||
      document.activeElement?.matches('input, select, textarea')
    )
      return;
    event.preventDefault();
    const field = document.getElementById('_query');
    if (field) field.focus();
    else document.getElementById('_search')?.click();
  });
})();
