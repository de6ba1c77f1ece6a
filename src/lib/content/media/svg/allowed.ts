const words = (list: string): Set<string> => new Set(list.split(/\s+/));

/** What may be kept of one of the languages in an SVG file. */
export interface Vocabulary {
  namespace: string;
  elements: Set<string>;
  allowsAttribute(name: string): boolean;
}

export const SVG: Vocabulary = {
  namespace: 'http://www.w3.org/2000/svg',
  elements: words(`svg g a defs symbol use switch title desc style path rect circle ellipse line polyline polygon text
    tspan textPath image foreignObject linearGradient radialGradient stop pattern clipPath mask marker filter feBlend
    feColorMatrix feComponentTransfer feComposite feConvolveMatrix feDiffuseLighting feDisplacementMap feDistantLight
    feDropShadow feFlood feFuncA feFuncB feFuncG feFuncR feGaussianBlur feImage feMerge feMergeNode feMorphology feOffset
    fePointLight feSpecularLighting feSpotLight feTile feTurbulence animate animateTransform animateMotion mpath`),
  allowsAttribute: (name) => /^(?!on|xml|(src|ping|content)$)[a-z][a-z\d_-]*$|^xml:(space|lang)$/i.test(name),
};

const LABEL_ATTRIBUTES =
  words(`id class style title lang xml:lang dir role alt width height align valign color face size
  bgcolor border cellpadding cellspacing colspan rowspan start display mathvariant stretchy fence separator accent`);
const allowsInLabel = (name: string): boolean => LABEL_ATTRIBUTES.has(name) || /^(data|aria)-[a-z\d-]+$/.test(name);

export const HTML: Vocabulary = {
  namespace: 'http://www.w3.org/1999/xhtml',
  elements: words(`body div span p a br hr img style b i u s em strong small big sub sup mark del ins strike font center
    code kbd tt pre blockquote label h1 h2 h3 h4 h5 h6 ul ol li dl dt dd table caption colgroup col thead tbody tfoot tr
    th td`),
  allowsAttribute: allowsInLabel,
};

const MATH: Vocabulary = {
  namespace: 'http://www.w3.org/1998/Math/MathML',
  elements: words(`math mi mn mo ms mtext mspace mrow mfrac msqrt mroot mstyle mpadded mphantom msub msup msubsup munder
    mover munderover mtable mtr mtd semantics annotation`),
  allowsAttribute: allowsInLabel,
};

/** HTML whose content is not for reading. Any other unknown element in a label leaves its text behind. */
export const NOT_TEXT = words('script noscript template iframe object embed head title audio video');

/** The language of an element, which follows from where it stands. A file's own namespaces are not trusted. */
export function vocabularyOf(name: string, parent: { name: string; vocabulary: Vocabulary }): Vocabulary {
  if (parent.name !== 'foreignObject' && parent.vocabulary !== HTML) return parent.vocabulary;
  if (name === 'svg') return SVG;
  return name === 'math' ? MATH : HTML;
}

/** Metadata, and what editors keep under a prefix or in draw.io's `content`. None of it is drawn, so none is reported. */
export const isEditorData = (name: string): boolean => /^(metadata|xmlns|content)$|^[^:]+:(?!script$)/.test(name);
