import temml from 'temml';

const MAX_LENGTH = 4000;
const MAX_COMMANDS = 400;
/** A macro can expand to any size. */
const DEFINES_MACRO = /\\([egx]?def|let|futurelet|(re)?newcommand|providecommand)\b/;

/** MathML, or nothing where the source should be shown as typed. */
export function toMathMl(tex: string, displayMode: boolean): string | undefined {
  // The count bounds the nesting, which would otherwise end wherever this machine's stack does.
  if (tex.length > MAX_LENGTH || DEFINES_MACRO.test(tex) || tex.split(/[{\\]/).length > MAX_COMMANDS) return undefined;
  try {
    return temml.renderToString(tex, { displayMode, throwOnError: true, trust: false, maxSize: [20, 400] });
  } catch {
    return undefined;
  }
}
