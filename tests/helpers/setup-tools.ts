import { hasLoopbackAlone } from '../../scripts/rig/isolation.js';
import { findTools } from '../../scripts/rig/tools.js';

function toolsForThisRun(tier) {
  const handedOn = process.env.PINPRESS_FOUND_TOOLS;
  // The install tests start neither Cluster nor a browser.
  if (tier === 'install') return JSON.parse(handedOn);

  const isIsolated = hasLoopbackAlone();
  const found = handedOn ? JSON.parse(handedOn) : findTools(['kubo', 'chromium', ...(isIsolated ? ['cluster'] : [])]);
  if (!isIsolated) {
    delete found.tools.cluster;
    found.lacking.cluster = 'it talks to the local router, so it runs only in the network namespace of `npm test`';
  }
  return found;
}

/** Gives the tests the paths of Kubo, Cluster and Chromium, and says loudly which of them are lacking. */
export default function setup({ name, provide }) {
  const { tools, lacking } = toolsForThisRun(name);
  const reasons = Object.entries(lacking)
    .map(([tool, reason]) => `${tool}: ${reason}`)
    .join('\n');
  const notice = `${'!'.repeat(78)}\nTHE TESTS THAT NEED THESE TOOLS ARE SKIPPED\n${reasons}\n${'!'.repeat(78)}`;
  if (reasons && process.env.PINPRESS_REQUIRE_TOOLS) throw new Error(`These tools are required:\n${reasons}`);
  if (reasons) console.error(notice);

  provide('tools', tools);
  return () => {
    if (reasons) console.error(notice);
  };
}
