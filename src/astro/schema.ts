// The data of an entry. It is written in Astro's own zod, from which Astro makes the collection's types.
import { z } from 'astro/zod';

export const ROLES = ['post', 'page', 'about', 'unlisted'] as const;

const picture = z.object({ src: z.string(), srcset: z.string().optional(), width: z.number(), height: z.number() });
const attached = z.object({ cid: z.string(), caption: z.string() });
const attachment = z.discriminatedUnion('kind', [
  attached.merge(picture).extend({ kind: z.literal('image'), alt: z.string() }),
  attached.extend({
    kind: z.enum(['audio', 'video', 'file']),
    href: z.string(),
    fileName: z.string(),
    details: z.string(),
  }),
  attached.extend({ kind: z.literal('missing') }),
]);
const person = z.object({ id: z.string().optional(), name: z.string() });
const text = z.object({
  cid: z.string(),
  title: z.string(),
  date: z.date().optional(),
  lang: z.string().optional(),
  dir: z.enum(['ltr', 'rtl']),
  attachments: z.array(attachment),
});

export const postSchema = text.extend({
  href: z.string(),
  role: z.enum(ROLES),
  label: z.string(),
  summary: z.string(),
  day: z.string().optional(),
  updated: z.date().optional(),
  minutes: z.number(),
  authors: z.array(z.string()),
  tags: z.array(z.object({ name: z.string(), slug: z.string(), href: z.string().optional() })),
  cover: picture.optional(),
  oldUrls: z.array(z.string()),
  comments: z.array(text.extend({ html: z.string(), author: person, byOwner: z.boolean() })),
  likers: z.array(person),
});

export type PostData = z.output<typeof postSchema>;
