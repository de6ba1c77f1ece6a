import { limitsSchema } from '../../src/lib/config/limits.ts';
import { renderMarkdown } from '../../src/lib/content/markdown/index.ts';

const limits = limitsSchema.parse({});

export async function render(text, options = {}) {
  const files = new Map();
  const fetchFiles = async (wanted) => {
    for (const key of wanted.keys()) files.set(key, undefined);
  };
  return (
    await renderMarkdown(text, {
      dialect: 'prose',
      hashtags: true,
      idPrefix: '',
      keptClasses: [],
      limits,
      files,
      fetchFiles,
      ...options,
    })
  ).html;
}
