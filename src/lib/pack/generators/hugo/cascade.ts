import picomatch from 'picomatch';
import { type Fields, fieldsOf } from '../../front-matter/parse.ts';
import { itemsAt, settingAt, textsAt } from '../shared/settings-tree.ts';
import type { HugoPage } from './content.ts';

/** Whether a cascade's `target`, or a permalink rule's, takes in a page of the published site. */
export function isTargeted(target: unknown, { folders, name, language, isBundle }: HugoPage): boolean {
  const logicalPath = [...folders, name].join('/');
  const allows = (globs: string[], ...values: string[]): boolean => {
    // Hugo's `**` crosses folders wherever it stands, as in `/notes**`.
    const patterns = globs.map((glob) => glob.replace(/(^|[{,])\//g, '$1').replace(/(?<=[^/{,])\*\*$/, '{*,*/**}'));
    const matches = picomatch(patterns.filter(Boolean), { nocase: true, dot: true });
    return globs.length === 0 || values.some((value) => matches(value));
  };
  const languages = [...textsAt(target, 'lang'), ...textsAt(target, 'sites', 'matrix', 'languages')];
  return (
    // Older versions match the file's own path.
    allows(textsAt(target, 'path'), logicalPath, `${logicalPath}${isBundle ? '/index' : ''}.md`) &&
    allows(textsAt(target, 'kind'), 'page') &&
    allows(textsAt(target, 'environment'), 'production') &&
    allows(languages, language)
  );
}

/** What one `cascade` value gives a page. Of several entries that set a field, the first counts. */
export function cascadedFields(cascade: unknown, page: HugoPage): Fields {
  const entries = itemsAt(cascade).filter((entry) =>
    isTargeted(settingAt(entry, 'target') ?? settingAt(entry, '_target'), page),
  );
  const fields = new Map(
    entries.reverse().flatMap((entry) => [...fieldsOf(settingAt(entry, 'params')), ...fieldsOf(entry)]),
  );
  fields.delete('target');
  return fields;
}
