import { pictureOf } from '../../content/media/types.ts';
import type { Person } from '../load/blog.ts';
import type { PersonView } from '../page-data.ts';

const shortened = (id: string): string => (id.length > 16 ? `${id.slice(0, 8)}…${id.slice(-6)}` : id);

/** A person as a page shows them: by name, or else by id. */
export function personView({ id, name, icon }: Person): PersonView {
  return { id, name: name || shortened(id), icon: icon && pictureOf(icon) };
}
