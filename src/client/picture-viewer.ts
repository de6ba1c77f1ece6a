import { element } from './element.ts';

export type ViewerWords = Record<'view' | 'close' | 'previous' | 'next', string>;

/** A narrower picture is an icon or a badge. */
const MIN_WIDTH = 120;
const DIALOG =
  'size-full max-h-none max-w-none flex-col bg-neutral-950 font-ui text-sm text-white open:flex [&_:focus-visible]:outline-white';
const CONTROL = 'size-11 shrink-0 rounded-full text-2xl leading-none hover:bg-white/20';
const FITTED = 'max-h-[calc(100dvh-5rem)] w-auto cursor-zoom-in';
const ACTUAL_SIZE = 'max-w-none cursor-zoom-out';

/** A modal dialog, for which the browser itself holds the focus, closes on Escape and gives the focus back. */
function createViewer(words: ViewerWords): (pictures: HTMLImageElement[], first: HTMLImageElement) => void {
  const control = (ariaLabel: string, sign: string, onclick: () => void): HTMLButtonElement =>
    element('button', { type: 'button', className: CONTROL, ariaLabel, title: ariaLabel, onclick }, sign);
  let pictures: HTMLImageElement[] = [];
  let place = 0;

  // A transparent diagram is drawn for a light page.
  const image = element('img', {});
  image.style.background = 'white';
  const zoom = element('button', { type: 'button', className: 'm-auto shrink-0', ariaLabel: words.view }, image);
  const stage = element('div', { className: 'flex min-h-0 grow overflow-auto overscroll-contain p-1' }, zoom);
  const caption = element('p', { className: 'line-clamp-2 grow px-2', dir: 'auto', ariaLive: 'polite' });
  // These two signs are mirrored by the browser in a page that runs from the right.
  const previous = control(words.previous, '‹', () => show(place - 1));
  const next = control(words.next, '›', () => show(place + 1));
  const close = control(words.close, '×', () => dialog.close());
  const bar = element('div', { className: 'flex items-center gap-1 p-2' }, caption, previous, next, close);
  const dialog = element('dialog', { className: DIALOG, ariaLabel: words.view }, bar, stage);
  close.autofocus = true;

  const isZoomed = (): boolean => zoom.ariaPressed === 'true';
  function setZoom(isOn: boolean): void {
    zoom.ariaPressed = String(isOn);
    image.className = isOn ? ACTUAL_SIZE : FITTED;
    zoom.style.maxWidth = isOn ? 'none' : '100%';
  }

  function show(wanted: number): void {
    place = (wanted + pictures.length) % pictures.length;
    // A picture's `src` is its largest copy.
    const { src, alt } = pictures[place] as HTMLImageElement;
    Object.assign(image, { src, alt });
    const count = pictures.length > 1 ? `${place + 1}/${pictures.length}` : '';
    caption.textContent = [count, alt].filter(Boolean).join(' · ');
    setZoom(false);
  }

  zoom.addEventListener('click', () => setZoom(!isZoomed()));
  stage.addEventListener('click', ({ target }) => target === stage && dialog.close());
  dialog.addEventListener('keydown', (event) => {
    // The page's own keys, such as the one for search, rest while it is covered.
    event.stopPropagation();
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    // At its actual size, the arrow keys move about the picture.
    if (step && !isZoomed()) show(place + (getComputedStyle(dialog).direction === 'rtl' ? -step : step));
  });
  dialog.addEventListener('close', () => document.documentElement.classList.remove('overflow-hidden'));
  document.body.append(dialog);

  return (all, first) => {
    pictures = all;
    previous.hidden = next.hidden = all.length < 2;
    show(all.indexOf(first));
    document.documentElement.classList.add('overflow-hidden');
    dialog.showModal();
  };
}

/** Lets each picture in a text be opened over the page, unless its author made it a link to something else. */
export function addPictureViewer(words: ViewerWords): void {
  const inTexts = [...document.querySelectorAll<HTMLImageElement>('.prose img, img.u-photo')];
  const offered = new Set<HTMLImageElement>();
  let open: ReturnType<typeof createViewer> | undefined;

  const offer = (picture: HTMLImageElement): void => {
    const width = Number(picture.getAttribute('width')) || picture.naturalWidth;
    const link = picture.closest('a') ?? element('a', { href: picture.src });
    if (width < MIN_WIDTH || link.href !== picture.src) return;
    if (!link.isConnected) {
      const wrapped = picture.closest('picture') ?? picture;
      wrapped.replaceWith(link);
      link.append(wrapped);
    }
    offered.add(picture);
    link.ariaHasPopup = 'dialog';
    if (!picture.alt && !link.textContent) link.ariaLabel = words.view;
    link.classList.add('cursor-zoom-in', 'after:!content-none');
    link.addEventListener('click', (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      open ??= createViewer(words);
      const pictures = inTexts.filter((other) => offered.has(other));
      open(pictures, picture);
    });
  };

  for (const picture of inTexts) {
    // The size of a picture from another site is not known until it has come.
    if (picture.complete || Number(picture.getAttribute('width'))) offer(picture);
    else picture.addEventListener('load', () => offer(picture), { once: true });
  }
}
