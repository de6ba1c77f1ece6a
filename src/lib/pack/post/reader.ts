// Reads each file as a post, or takes what an earlier run read where nothing that it depends on has changed.

import type { Settings } from '../../config/settings.ts';
import type { Store } from '../../storage/store.ts';
import { pick } from '../../support/collections.ts';
import { MalformedError, StaleCacheError } from '../../support/errors.ts';
import { fingerprint } from '../../support/hash.ts';
import type { DateSettings } from '../front-matter/dates.ts';
import type { Fields } from '../front-matter/parse.ts';
import { orFault } from '../front-matter/parse.ts';
import type { PackRecord } from '../record/pack-record.ts';
import { restoreFields, type StoredFields, signatureOf, storeFields } from '../record/stored-fields.ts';
import { confirmVersion, type FileVersion } from '../record/versions.ts';
import type { Finding } from '../report.ts';
import type { Folder } from '../source/folder.ts';
import { inherit, readSourceText, type SourceText } from '../source/text.ts';
import { type PostSettings, type PostText, type Reading, type ReadingContext, readPost } from './facts.ts';
import { languageLayoutOf, type PathFacts, pathReader } from './path-facts.ts';

/** A generator's rules may look at any file, so they are asked again on every run, and their answers compared. */
interface RecordedReading {
  /** Differs between any two readings that do. */
  id: string;
  version: FileVersion;
  ownFields: StoredFields;
  /** The signature of the fields that it inherited. */
  inherited: string;
  circumstances: string;
  outcome: Reading['outcome'];
  warnings: Finding[];
}

/** A file whose front matter is known, from the file itself or from the record. */
export type OpenedFile = { file: string; fields: Fields } & ({ source: SourceText } | { recorded: RecordedReading });

export interface ReadFile extends Omit<Reading, 'text'> {
  /** None where the reading cannot be recorded. */
  id: string | undefined;
  /** Its text, which the caller may rewrite. Ask once. */
  takeText(): Promise<PostText>;
}

const postSettings = (settings: Settings): PostSettings =>
  pick(settings, ['limits', 'encoding', 'timeZone', 'dateOrder']);

/** All that reading or writing any post depends on, besides its own file and what it asks of the rules. */
export function sharedContext(folder: Folder, settings: Settings): unknown {
  const { generator, rules, conventions, declaresMath, showsDrafts } = folder;
  return {
    settings: postSettings(settings),
    // The keys tell of an editor beside the generator, and of the rules that are functions.
    generator: [generator.name, Object.keys(generator)],
    rules: [Object.keys(rules), rules],
    layout: [conventions.contentRoots, conventions.contentRoot, conventions.slugRoot, languageLayoutOf(folder)],
    declaresMath,
    showsDrafts,
  };
}

export class PostReader {
  readonly #folder: Folder;
  readonly #settings: PostSettings;
  readonly #store: Store<RecordedReading>;
  readonly #readPath: (file: string) => PathFacts;

  constructor(folder: Folder, settings: Settings, record: PackRecord) {
    this.#folder = folder;
    this.#settings = postSettings(settings);
    this.#store = record.open('pack-readings', sharedContext(folder, settings));
    this.#readPath = pathReader(folder);
  }

  /** Gives nothing where the file has to be read. */
  recall(file: string): OpenedFile | undefined {
    const earlier = this.#store.get(file);
    const version = earlier && confirmVersion(this.#folder.onDisk(file), earlier.version);
    const inherited = version && orFault(() => this.#folder.inheritedFields(file));
    // Reading the file reports such a fault, or one of its own that comes first.
    if (!inherited || inherited instanceof Error || signatureOf(inherited) !== earlier.inherited) return undefined;
    const recorded = version === earlier.version ? earlier : { ...earlier, version };
    if (recorded !== earlier) this.#store.set(file, recorded);
    return { file, fields: inherit(inherited, restoreFields(recorded.ownFields)), recorded };
  }

  async open(file: string): Promise<OpenedFile> {
    const source = await readSourceText(this.#folder, file, this.#settings);
    return { file, fields: source.fields, source };
  }

  /** The record may say that a file is public, so no other text may go out in its name. */
  async #reopen(file: string, { version }: RecordedReading): Promise<SourceText> {
    const source = await readSourceText(this.#folder, file, this.#settings).catch((error) => {
      if (!(error instanceof MalformedError)) throw error;
    });
    if (source?.version.hash !== version.hash)
      throw new StaleCacheError(`${file} was edited while it was being packed.`);
    return source;
  }

  #readSource(source: SourceText, dateSettings: DateSettings): Reading {
    const context: ReadingContext = { folder: this.#folder, settings: this.#settings, dateSettings };
    return readPost(source, this.#readPath(source.file), context);
  }

  #keep(source: SourceText, circumstances: string, { outcome, warnings }: Reading): string | undefined {
    const { file, version } = source;
    const ownFields = storeFields(source.ownFields);
    const inherited = signatureOf(source.inheritedFields);
    if (!ownFields || inherited === undefined) return undefined;
    const id = fingerprint([version.hash, inherited, circumstances]);
    this.#store.set(file, { id, version, ownFields, inherited, circumstances, outcome, warnings });
    return id;
  }

  async read(opened: OpenedFile, dateSettings: DateSettings): Promise<ReadFile> {
    const { file } = opened;
    const role = this.#folder.rules.roleOf?.(opened);
    const circumstances = `${dateSettings.timeZone ?? ''} ${dateSettings.dateOrder ?? ''} ${role ? JSON.stringify(role) : ''}`;
    if ('recorded' in opened && opened.recorded.circumstances === circumstances) {
      const { recorded } = opened;
      const { id, outcome, warnings } = recorded;
      const takeText = async (): Promise<PostText> =>
        this.#readSource(await this.#reopen(file, recorded), dateSettings).text;
      return { id, outcome, warnings, takeText };
    }
    const source = 'source' in opened ? opened.source : await this.#reopen(file, opened.recorded);
    const reading = this.#readSource(source, dateSettings);
    const { outcome, warnings, text } = reading;
    return { id: this.#keep(source, circumstances, reading), outcome, warnings, takeText: async () => text };
  }
}
