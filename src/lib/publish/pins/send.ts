import { type Host, markChanged, type TargetContext, type TargetReport } from '../target.ts';
import { type PinHost, Pins, type Sent } from './ledger.ts';

function addSent(report: TargetReport, sent: Sent): void {
  const before = report.sent ?? { blocks: 0, bytes: 0 };
  report.sent = { blocks: before.blocks + sent.blocks, bytes: before.bytes + sent.bytes };
}

/** A host that holds pins: each graph of a delivery is pinned in a series of its own. */
export function pinOn(host: PinHost, { settings: { ipns, kubo }, stateDir }: TargetContext): Host {
  const send: Host['send'] = async (delivery, report) => {
    const series: Pins[] = [];
    for (const [index, dag] of delivery.dags.entries()) {
      const isSource = index > 0;
      const name = isSource ? `${delivery.pinName}-source` : delivery.pinName;
      const role = isSource ? 'source' : delivery.kind;
      const pins = await Pins.open(host, stateDir, { name, key: ipns && `${role} ${ipns}` }, dag);
      series.push(pins);
      if (delivery.dryRun) {
        if (!(await pins.isPinned())) markChanged(report, delivery);
        continue;
      }
      if (!isSource) for (const cid of delivery.namedBefore ?? []) await pins.adopt(cid);
      const added = await pins.add();
      if (added) markChanged(report, delivery);
      if (added?.sent) addSent(report, added.sent);
    }
    return series;
  };
  // With a node of the user's own, names wait for that one.
  return { send, backsNames: !kubo };
}
