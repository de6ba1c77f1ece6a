import type { Attachment } from '../../content/entry.ts';
import { downloadName, hrefOf, pictureOf } from '../../content/media/types.ts';
import { formatBytes } from '../../support/text.ts';
import type { Strings } from '../locales/index.ts';
import type { AttachmentView } from '../page-data.ts';

/** An attachment as a page shows it. `title` is that of its post, and describes a picture that has no caption. */
export function attachmentView({ cid, caption, media }: Attachment, title: string, t: Strings): AttachmentView {
  if (!media) return { kind: 'missing', cid, caption };
  if (media.kind === 'image')
    return { kind: 'image', cid, caption, alt: caption || title || t.photo, ...pictureOf(media) };
  const format = media.extension === 'bin' ? t.file : media.extension.toUpperCase();
  const details = `${format}, ${formatBytes(media.bytes)}`;
  return { kind: media.kind, cid, caption, href: hrefOf(media), fileName: downloadName(media, caption), details };
}
