import { createHash } from 'node:crypto';

export const COLUMNS = 12;
export const ROWS = 2;

/** Each fits a square of side 2 about the origin: a quarter circle, a half, a whole one, a leaf and a triangle. */
const QUARTER = 'M-1-1h2a2 2 0 0 1-2 2z';
const LEAF = 'M-1-1a2 2 0 0 1 2 2a2 2 0 0 1-2-2';
const SHAPES = [
  QUARTER,
  QUARTER,
  LEAF,
  LEAF,
  'M-1-1a1 1 0 0 0 2 0zm0 1a1 1 0 0 0 2 0z',
  'M-.7 0a.7.7 0 0 0 1.4 0a.7.7 0 0 0-1.4 0',
  'M-1-1h2l-2 2z',
];

export interface Tile {
  path: string;
  transform: string;
  /** Which of the colours, counted from 0. */
  colour: number;
}

/** A pattern of tiles that is always the same for one `name`. No tile has the colour of the one before it. */
export function tilePattern(name: string, colours: number): Tile[] {
  const tiles: Tile[] = [];
  let colour = 0;
  for (let index = 0; index < COLUMNS * ROWS; index++) {
    const [shape = 0, turns = 0, step = 0] = createHash('sha256').update(`${index} ${name}`).digest();
    const x = (index % COLUMNS) * 2 + 1;
    const y = Math.floor(index / COLUMNS) * 2 + 1;
    colour = (colour + 1 + (step % (colours - 1))) % colours;
    const transform = `translate(${x} ${y})rotate(${(turns % 4) * 90})`;
    tiles.push({ path: SHAPES[shape % SHAPES.length] as string, transform, colour });
  }
  return tiles;
}
