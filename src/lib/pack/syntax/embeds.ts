// Players and posts on other sites. A page loads nothing from a third party, so each becomes a link.
import { argument, type Tag } from './tag-tree.ts';

interface Service {
  label: string;
  urlOf(id: string, tag: Tag): string;
}

const at = (label: string, prefix: string): Service => ({ label, urlOf: (id) => prefix + id });

/** For a service that names a thing by its owner and its id, in one argument or in two. */
function owned(label: string, site: string, between: string, anyone: string): Service {
  const urlOf = (id: string, tag: Tag): string => {
    const [first, second] = tag.positional;
    const hasBoth = second && /^\w+$/.test(second) && !/^[\da-f]{5,}$|\//.test(first ?? '');
    if (hasBoth) return `${site}${first}${between}${second}`;
    const owner = argument(tag, 'user', 'username', 'author');
    return site + (owner ? owner + between : anyone) + id;
  };
  return { label, urlOf };
}

const youtube: Service = {
  label: 'Video on YouTube',
  urlOf(id, tag) {
    if (tag.positional[1] === 'playlist') return `https://www.youtube.com/playlist?list=${id}`;
    const start = argument(tag, 'start');
    return `https://www.youtube.com/watch?v=${id.replace('?', '&')}${start ? `&t=${start}` : ''}`;
  },
};
const tweet = owned('Post on X', 'https://x.com/', '/status/', 'i/status/');

const SERVICES = new Map<string, Service>(
  Object.entries({
    youtube,
    youtubelite: youtube,
    liteyoutube: youtube,
    yt: youtube,
    tweet,
    twitter: tweet,
    x: tweet,
    gist: owned('Gist on GitHub', 'https://gist.github.com/', '/', ''),
    codepen: owned('Pen on CodePen', 'https://codepen.io/', '/pen/', 'pen/'),
    vimeo: at('Video on Vimeo', 'https://vimeo.com/'),
    bilibili: at('Video on Bilibili', 'https://www.bilibili.com/video/'),
    dailymotion: at('Video on Dailymotion', 'https://www.dailymotion.com/video/'),
    streamable: at('Video on Streamable', 'https://streamable.com/'),
    instagram: at('Post on Instagram', 'https://www.instagram.com/p/'),
    gram: at('Post on Instagram', 'https://www.instagram.com/p/'),
    jsfiddle: at('Example on JSFiddle', 'https://jsfiddle.net/'),
    codesandbox: at('Example on CodeSandbox', 'https://codesandbox.io/s/'),
    asciinema: at('Recording on asciinema', 'https://asciinema.org/a/'),
    speakerdeck: at('Slides on Speaker Deck', 'https://speakerdeck.com/player/'),
    github: { label: '', urlOf: (id) => `https://github.com/${id}` },
  }),
);

/** Nothing where the tag is no known embed, or names nothing. */
export function embedOf(name: string, tag: Tag): { label: string; url: string } | undefined {
  const service = SERVICES.get(name.replace(/(simple|player|embed)$/, ''));
  const id = argument(tag, 'id', 'videoid', 'tweetid', 'bvid', 'repo', 'url', 'src', 'link', 0);
  if (!service || !id) return undefined;
  const url = /^https?:\/\//.test(id) ? id : service.urlOf(id, tag);
  return { label: argument(tag, 'title', 'caption') ?? (service.label || id), url };
}
