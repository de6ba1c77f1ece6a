import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { build } from '../../src/index.ts';
import { nameServer } from './names.ts';
import { Workspace } from './workspace.ts';

export const said = (...cids) => ({ comments: cids.map((cid) => ({ type: 'ARTICLE', cid })) });

/** A workspace whose owner follows each user in `roots`, which maps ids to root CIDs. */
export class Circle extends Workspace {
  roots = {};
  #names;

  async follow(id, marks, profile = { nickname: `Sample ${id}` }) {
    this.roots[id] = await this.archive.blog({ uuid: id, profile, marks });
  }

  async options(parts, more = {}) {
    this.#names ??= await nameServer(this.roots);
    const source = await this.car({ ...parts, idols: Object.keys(this.roots).map((id) => ({ id })) });
    return { ...this.folders, source, withFollows: true, nameServer: this.#names.url, ...more };
  }

  async build(parts, more = {}) {
    return build(await this.options(parts, more));
  }

  /** All that the site says, the search index included. */
  everything() {
    const textOf = (file) => {
      const bytes = fs.readFileSync(path.join(this.out, file));
      return String(file.includes('.pf_') ? gunzipSync(bytes) : bytes);
    };
    return this.files().map(textOf).join('\n');
  }

  size() {
    return this.files().reduce((sum, file) => sum + fs.statSync(path.join(this.out, file)).size, 0);
  }
}
