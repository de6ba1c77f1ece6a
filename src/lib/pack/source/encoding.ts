import { malformedError, usageError } from '../../support/errors.ts';
import { decodeUnicode } from '../../support/text.ts';

const UNUSED_IN_1252 = /[\x81\x8d\x8f\x90\x9d]/;
/** Signs such as ± and ³ against a letter, which are letters in Central European encodings. */
const SYMBOL_IN_WORD = /[\xb1\xb3\xb9\xbc\xbe\xbf\xa5\xa3][a-z]|[a-z][\xb1\xb6\xbf][a-z]/;
const OTHER_ASIAN = ['Big5', 'EUC-JP', 'EUC-KR', 'Shift_JIS'];

/** Western text has a few accented letters and marks among plain ones, never long runs of them. */
function looksWestern(bytes: string): boolean {
  return !UNUSED_IN_1252.test(bytes) && !/[\xa1-\xff]{4}/.test(bytes) && !SYMBOL_IN_WORD.test(bytes);
}

/** Most characters of Chinese text are punctuation or the commonest ideographs, which lie in these rows. */
function looksChinese(bytes: string): boolean {
  const pairs = bytes.match(/[\x80-\xff].?/gs) ?? [];
  return pairs.filter((pair) => /^[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]$/.test(pair)).length >= pairs.length * 0.7;
}

/** The text, and the encoding where that had to be worked out. `stated` applies only to files that are not Unicode. */
export async function decodeText(
  bytes: Buffer,
  stated: string | undefined,
): Promise<{ text: string; guessed?: string }> {
  const unicode = decodeUnicode(bytes);
  if (unicode !== undefined && !unicode.includes('\0')) return { text: unicode };
  if (bytes.includes(0))
    throw malformedError('skipped-bad-encoding', 'it is not text in UTF-8 or marked UTF-16; save it as UTF-8');
  const { default: iconv } = await import('iconv-lite');
  if (stated && !iconv.encodingExists(stated))
    throw usageError(
      'unknown-encoding',
      `The encoding "${stated}" is unknown.`,
      'Give a name such as gbk, big5, shift_jis or windows-1252.',
    );
  if (stated) return { text: iconv.decode(bytes, stated) };

  const { default: chardet } = await import('chardet');
  const raw = bytes.toString('latin1');
  const [likeliest] = chardet.analyse(bytes).filter(({ name }) => name === 'GB18030' || OTHER_ASIAN.includes(name));
  const detected = likeliest && likeliest.confidence > 30 ? likeliest.name : undefined;
  const chinese = iconv.decode(bytes, 'gb18030');
  const isChinese = !chinese.includes('\ufffd') && (detected ? detected === 'GB18030' : looksChinese(raw));
  // One stray byte in UTF-8 must not turn all of its other letters into pairs of wrong ones.
  const isDamagedUtf8 = /\xc3[\x80-\xbf]|\xe2\x80[\x80-\xbf]/.test(raw) && !isChinese;
  if (isChinese === looksWestern(raw) || isDamagedUtf8)
    throw malformedError('skipped-bad-encoding', 'its encoding cannot be told; save it as UTF-8, or pass --encoding');
  return isChinese
    ? { text: chinese, guessed: 'GBK' }
    : { text: iconv.decode(bytes, 'windows-1252'), guessed: 'Windows-1252' };
}
