import { element } from './element.ts';

export type CopyWords = Record<'copy' | 'copied' | 'failed', string>;

const NOTICE_MS = 2000;
const BUTTON =
  'absolute -top-3 end-3 rounded-md border bg-paper px-2 font-ui text-xs font-medium leading-6 text-muted hover:border-accent hover:text-accent print:hidden';

async function copy(block: HTMLElement): Promise<boolean> {
  try {
    // biome-ignore lint/performance/useDomNodeTextContent: a block written in HTML may break its lines with <br>
    const code = block.innerText;
    // Without its last line break, a command that is pasted into a terminal waits to be read.
    await navigator.clipboard.writeText(code.replace(/\n$/, ''));
    return true;
  } catch {
    // A gateway on plain HTTP has no clipboard. If this fails too, the code is left selected for the reader.
    getSelection()?.selectAllChildren(block);
    return document.execCommand('copy');
  }
}

/** Puts a button on the edge of each block of code, where it hides none of it. */
export function addCopyButtons(words: CopyWords): void {
  for (const block of document.querySelectorAll<HTMLElement>('.prose pre')) {
    const { lang } = document.body;
    const button = element('button', { type: 'button', className: BUTTON, ariaLive: 'polite', lang }, words.copy);
    let notice: number | undefined;
    button.addEventListener('click', async () => {
      button.textContent = (await copy(block)) ? words.copied : words.failed;
      clearTimeout(notice);
      notice = window.setTimeout(() => button.replaceChildren(words.copy), NOTICE_MS);
    });
    // A block at either end of a text has no margin there, and must not gain one, which would move the page.
    const { marginBlock } = getComputedStyle(block);
    const frame = element('div', { className: 'relative', dir: 'ltr' });
    frame.style.marginBlock = marginBlock;
    block.style.marginBlock = '0';
    block.replaceWith(frame);
    frame.append(block, button);
  }
}
