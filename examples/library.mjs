// node library.mjs FOLDER: packs a folder of Markdown, writes its site as a CAR file, and checks the result.
import { PinpressError, pack, publish, verify } from 'pinpress';

try {
  const { root } = await pack({ source: process.argv[2], car: 'archive.car' });
  const report = await publish({ source: 'archive.car', out: 'site', car: 'site.car', onWarning: console.warn });
  const { verified } = await verify({ site: 'site', from: ['archive.car'] });
  console.log(`${report.posts} posts from ${root} are the site ${report.site}; verified: ${verified}`);
} catch (error) {
  if (!(error instanceof PinpressError)) throw error;
  console.error(error.message, error.remedy);
  process.exitCode = 1;
}
