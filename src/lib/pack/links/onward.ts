import { attributesOf } from '../../content/markdown/tags.ts';
import { textIn } from '../front-matter/parse.ts';
import type { PostWithBody } from '../post/facts.ts';

const META_TAG = /<meta\s[^<>]{1,2000}>/gi;
/** `0; url='https://…'`. The group is the URL. */
const REFRESH_TARGET = /^[\d.\s]*[;,]\s*(?:url\s*=\s*)?['"]?(https?:\/\/[^\s<>'"]+)/i;
const WEB_URL = /^https?:\/\/[^\s<>]+$/;

/** A post that sent its readers to another site shows that address as a link, and so is not left blank. */
export function linkOnward({ body, fields }: PostWithBody): void {
  body.replace(META_TAG, (tag) => {
    const attributes = attributesOf(tag);
    const isRefresh = attributes.get('http-equiv')?.toLowerCase() === 'refresh';
    const url = isRefresh && REFRESH_TARGET.exec(attributes.get('content') ?? '')?.[1];
    return url ? `<${url}>` : tag;
  });
  const stated = textIn(fields, 'redirectto', 'redirect', 'externalurl', 'externallink') ?? '';
  if (WEB_URL.test(stated) && !body.text.includes(stated)) body.text = `<${stated}>\n\n${body.text.trimStart()}`;
}
