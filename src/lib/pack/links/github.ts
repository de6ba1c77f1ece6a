// Links that reach the folder's own files by way of GitHub.
import { groupBy } from '../../support/collections.ts';
import { decodeAddress } from './addresses.ts';

/** Groups: the repository, as either host spells it, and the path. A link to one commit means that version, and stays. */
const GITHUB_FILE =
  /https?:\/\/(?:(?:www\.)?github\.com\/([\w.-]+\/[\w.-]+)\/(?:blob|raw)|raw\.githubusercontent\.com\/([\w.-]+\/[\w.-]+))\/(?:refs\/heads\/)?(?![\da-f]{7,40}\/)[\w.-]+\/([^\s"'<>()?#\]]+)/gi;
/** Many repositories have a file of such a name, so it shows nothing of whose this is. */
const COMMON_NAME =
  /^[^/]*$|(^|\/)(readme|index|intro|about|licen[cs]e|changelog|contributing|logo|icon|banner|demo|preview|screenshot|default|main|post)\.\w+$/i;

export interface RepositoryFile {
  repository: string;
  file: string;
}

function repositoryFilesIn(text: string): RepositoryFile[] {
  return [...text.matchAll(GITHUB_FILE)].map(([, onSite, onRawHost = '', file = '']) => ({
    repository: (onSite ?? onRawHost).toLowerCase(),
    file: decodeAddress(file),
  }));
}

/** The files on GitHub that `text` links to, and that may show whose repository it is. */
export function tellingFilesIn(text: string): RepositoryFile[] {
  return repositoryFilesIn(text).filter(({ file }) => !COMMON_NAME.test(file));
}

export function repositoryFileAt(url: string): RepositoryFile | undefined {
  return /^https?:\/\/[^/]*github/i.test(url) ? repositoryFilesIn(url)[0] : undefined;
}

/**
 * Gives a function from a GitHub URL to the folder's file. `.git` is not asked, as a copy without it must give the same
 * site: a repository is the folder's own where most of its `telling` files are here.
 */
export function ownFileFinder(
  telling: RepositoryFile[],
  has: (file: string) => boolean,
): (url: string) => string | undefined {
  const linked = groupBy(telling.map(({ repository, file }) => [repository, file]));
  const own = new Set(
    [...linked].filter(([, files]) => files.filter(has).length * 2 > files.length).map(([repository]) => repository),
  );
  return (url) => {
    const found = repositoryFileAt(url);
    return found && own.has(found.repository) && has(found.file) ? found.file : undefined;
  };
}
