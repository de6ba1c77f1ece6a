// One file for all pages, which a browser fetches once. Its words come from ReadingAids.astro.
import { followContents } from './contents-place.ts';
import { addCopyButtons, type CopyWords } from './copy-code.ts';
import { addPictureViewer, type ViewerWords } from './picture-viewer.ts';

const words = document.getElementById('_aids')?.dataset as unknown as CopyWords & ViewerWords;

addCopyButtons(words);
addPictureViewer(words);
followContents();
