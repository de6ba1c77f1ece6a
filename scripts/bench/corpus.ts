// Seeded posts of about 2.7 KB, whose words follow Zipf's law as a language's do.

export interface BenchPost {
  title: string;
  content: string;
  /** In seconds. */
  created: number;
}

const COMMON =
  `the of and to a in that it was for on with as at by this we had not but from they were or an which you one all there
  their so up out about when what more time would some into after over then could day first very long little good back way
  morning river walk house road light water evening garden letter winter village kitchen mountain window friend`.split(
    /\s+/,
  );
const ONSETS = 'b br c ch cl d dr f fl g gr h j k l m n p pl qu r s sh sp st t th tr v w'.split(' ');
const RIMES = 'a an ar at e el en er est i ic il in it o ol on or ous u um un ure'.split(' ');
const ENDINGS = ['', '', '', '', 's', 'ed', 'ing', 'ly'];
const VOCABULARY = 30_000;
const POST_BYTES = 2550;
const FIRST_POST = Date.UTC(2016, 0) / 1000;
/** Ten thousand posts then span ten years. */
const SECONDS_APART = 31_500;

export function seededRandom(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b9) || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

function makeWords(): string[] {
  const random = seededRandom(0);
  const pick = (from: string[]): string => from[Math.floor(random() * from.length)] as string;
  const words = new Set(COMMON);
  while (words.size < VOCABULARY)
    words.add(
      Array.from({ length: 1 + Math.floor(random() * 2.3) }, () => pick(ONSETS) + pick(RIMES)).join('') + pick(ENDINGS),
    );
  return [...words];
}

/** Commonest first. */
export const WORDS: string[] = makeWords();

export function postAt(index: number): BenchPost {
  const random = seededRandom(index + 1);
  const word = (): string => WORDS[Math.floor(VOCABULARY ** random()) - 1] as string;
  const phrase = (least: number, most: number): string =>
    Array.from({ length: least + Math.floor(random() * (most - least)) }, word)
      .join(' ')
      .replace(/^./, (first) => first.toUpperCase());
  const sentence = (): string => {
    const roll = random();
    return `${phrase(6, 20)}${roll < 0.1 ? ` **${word()}**` : roll < 0.15 ? ` [${word()}](https://example.com/${word()})` : ''}.`;
  };
  let content = '';
  while (content.length < POST_BYTES)
    content +=
      random() < 0.15
        ? `## ${phrase(2, 5)}\n\n`
        : `${Array.from({ length: 2 + Math.floor(random() * 3) }, sentence).join(' ')}\n\n`;
  return {
    title: phrase(3, 8),
    content: `${content}Filed under #${WORDS[100 + Math.floor(40 ** random())]}`,
    created: FIRST_POST + index * SECONDS_APART,
  };
}
