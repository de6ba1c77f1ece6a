// Runs in every page that `pinpress dev` serves: reloads it after a change, and shows what is wrong.

/** @typedef {import('./status.ts').Status} Status */

const shownEdition = new URL(import.meta.url).searchParams.get('edition');
const FOLDED_KEY = 'pinpress-dev-folded';
const STYLES = `
  details { all: initial; position: fixed; z-index: 2147483647; inset: auto 1rem 1rem auto; box-sizing: border-box;
    max-width: min(44rem, 100vw - 2rem); max-height: 70vh; overflow: auto; padding: .5rem 1rem; direction: ltr;
    border: 2px solid #e8b339; border-radius: .5rem; background: #1c1917; color: #fafaf9;
    font: 15px/1.5 system-ui, sans-serif; box-shadow: 0 4px 24px #0006 }
  details[role=alert] { border-color: #f87171 }
  summary { cursor: pointer; font-weight: 600 }
  pre, p { margin: .75rem 0; white-space: pre-wrap; overflow-wrap: anywhere }
  pre { color: #fecaca; font: 14px/1.5 ui-monospace, monospace }
  @media print { details { display: none } }`;

// A shadow root keeps the theme's styles and ours apart.
const panel = document.createElement('pinpress-dev');
const shadow = panel.attachShadow({ mode: 'open' });

/** @type {(tag: string, text: string) => HTMLElement} */
const element = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** @param {Status} status */
function showIssues({ faults, warnings }) {
  if (faults.length + warnings.length === 0) return panel.remove();
  const count = faults.length > 0 ? counted(faults.length, 'error') : counted(warnings.length, 'warning');
  const summary = element('summary', `pinpress: ${count}`);
  const details = document.createElement('details');
  details.append(summary);
  for (const { message, remedy } of faults) details.append(element('pre', message), element('p', remedy ?? ''));
  // An old blog may have hundreds of warnings, which must not bury an error.
  if (faults.length > 0) details.setAttribute('role', 'alert');
  else for (const warning of warnings) details.append(element('p', warning));
  // Errors that the writer has folded away stay so, until they change.
  const errors = JSON.stringify(faults);
  details.open = faults.length > 0 && sessionStorage.getItem(FOLDED_KEY) !== errors;
  if (details.open) sessionStorage.removeItem(FOLDED_KEY);
  summary.onclick = () => sessionStorage.setItem(FOLDED_KEY, details.open ? errors : '');
  shadow.replaceChildren(element('style', STYLES), details);
  document.body.append(panel);
}

/** @param {Status} status */
async function follow(status) {
  showIssues(status);
  if (!status.edition || status.edition === shownEdition) return;
  // A post that cannot be read has no page for now. Staying here keeps the writer's place until it is mended.
  const wouldBeLost = shownEdition && status.faults.length > 0 && !(await fetch(location.href, { method: 'HEAD' })).ok;
  // On a reload, the browser itself goes back to the scroll position.
  if (!wouldBeLost) location.reload();
}

/** @type {EventSource | undefined} */
let events;

/** A browser allows six connections to one server, so a hidden tab gives up its own, and catches up when shown. */
function listenWhileVisible() {
  events?.close();
  if (document.hidden) return;
  events = new EventSource(new URL('events', import.meta.url));
  events.onmessage = ({ data }) => follow(JSON.parse(data));
}

document.addEventListener('visibilitychange', listenWhileVisible);
listenWhileVisible();
