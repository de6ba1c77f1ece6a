// Seeded posts of about 2.8 KB with code, links and lists. Their words follow Zipf's law, as a language's do.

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
/** The share of words that are coined on the spot, as names and identifiers are: the vocabulary never stops growing. */
const RARE_SHARE = 0.02;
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

type Random = () => number;

const pick = <T>(random: Random, from: T[]): T => from[Math.floor(random() * from.length)] as T;

const syllables = (random: Random, count: number): string =>
  Array.from({ length: count }, () => pick(random, ONSETS) + pick(random, RIMES)).join('');

function makeWords(): string[] {
  const random = seededRandom(0);
  const words = new Set(COMMON);
  while (words.size < VOCABULARY) words.add(syllables(random, 1 + Math.floor(random() * 2.3)) + pick(random, ENDINGS));
  return [...words];
}

/** Commonest first. */
export const WORDS: string[] = makeWords();

/** One line of code in each language, from three names. */
const CODE_LINES: Record<string, (a: string, b: string, c: string) => string> = {
  js: (a, b, c) => `const ${a} = await ${b}.get("${c}", { limit: ${c.length} }); // ${b}`,
  python: (a, b, c) => `${a}_${b} = [${c}(x) for x in range(${a.length}) if x != "${b}"]`,
  rust: (a, b, c) => `let ${a}: Vec<u8> = ${b}::${c}(&self.${a}, ${b.length})?;`,
  bash: (a, b, c) => `${a} --${b} "$HOME/${c}.txt" | grep -v '${a}'`,
};

class Writer {
  readonly #random: Random;

  constructor(random: Random) {
    this.#random = random;
  }

  /** From `least` up to but not including `most` results of `make`. */
  #some(least: number, most: number, make: () => string): string[] {
    return Array.from({ length: least + Math.floor(this.#random() * (most - least)) }, make);
  }

  #word(): string {
    if (this.#random() < RARE_SHARE) return syllables(this.#random, 3);
    return WORDS[Math.floor(VOCABULARY ** this.#random()) - 1] as string;
  }

  phrase(least: number, most: number): string {
    const words = this.#some(least, most, () => this.#word());
    return words.join(' ').replace(/^./, (first) => first.toUpperCase());
  }

  #markup(): string {
    const roll = this.#random();
    if (roll < 0.05) return ` **${this.#word()}**`;
    if (roll < 0.2) return ` \`${this.#word()}_${this.#word()}()\``;
    if (roll < 0.4) return ` [${this.#word()}](https://example.com/${this.#word()}/${this.#word()})`;
    return '';
  }

  #sentence(): string {
    return `${this.phrase(6, 20)}${this.#markup()}.`;
  }

  #code(): string {
    const [language, line] = pick(this.#random, Object.entries(CODE_LINES));
    const lines = this.#some(2, 9, () => line(this.#word(), this.#word(), this.#word()));
    return ['```'.concat(language), ...lines, '```'].join('\n');
  }

  block(): string {
    const roll = this.#random();
    if (roll < 0.12) return `## ${this.phrase(2, 5)}`;
    if (roll < 0.27) return this.#code();
    if (roll < 0.35) return this.#some(2, 6, () => `- ${this.#sentence()}`).join('\n');
    return this.#some(2, 5, () => this.#sentence()).join(' ');
  }
}

export function postAt(index: number): BenchPost {
  const random = seededRandom(index + 1);
  const writer = new Writer(random);
  let content = '';
  while (content.length < POST_BYTES) content += `${writer.block()}\n\n`;
  return {
    title: writer.phrase(3, 8),
    content: `${content}Filed under #${WORDS[100 + Math.floor(40 ** random())]}`,
    created: FIRST_POST + index * SECONDS_APART,
  };
}
