import { milliseconds } from '../../config/settings.ts';
import { canonicalId } from '../../ipfs/peer-id.ts';
import { UsageError } from '../../support/errors.ts';
import { IpnsName } from '../ipns-name.ts';
import { markChanged, type NameTarget, type TargetContext } from './target.ts';

/** The IPNS name that `--ipns` names, whose key is on the Kubo node. */
export function ipnsTarget({ settings, stateDir, node }: TargetContext): NameTarget | undefined {
  const key = settings.ipns;
  if (!key) return undefined;
  if (!node)
    throw new UsageError(
      '--ipns needs --kubo: the key lives on that node.',
      'For a local node, add --kubo http://127.0.0.1:5001.',
    );
  const name = new IpnsName(node, key, stateDir, milliseconds(settings.pinTimeout));
  return {
    key,
    keepAlive: () => name.keepAlive(),
    async move(delivery, report) {
      const pin = delivery.dags[0].root.toString();
      const { value = pin, sourceNames = [], dryRun } = delivery;
      const current = await name.current();
      if (current.id && sourceNames.includes(canonicalId(current.id)))
        throw new Error(
          "that key is the archive's own name, which the site would take over; give the site another key",
        );
      const { id, moved } = dryRun
        ? { id: current.id, moved: current.value !== `/ipfs/${value}` }
        : await name.point(value, pin, current);
      if (id) report.name = id;
      if (moved) markChanged(report, delivery);
    },
  };
}
