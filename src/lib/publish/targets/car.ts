import { holdsAlready, saveCar } from '../hosts/car.ts';
import { markChanged, type Target, type TargetKind } from '../target.ts';

/** The CAR file that `--car` names. */
export const carTargets: TargetKind = ({ settings: { car: file }, signal }) => {
  if (!file) return [];
  const send: Target['send'] = async (delivery, report) => {
    const { dags, carRoots, dryRun } = delivery;
    const [dag] = dags;
    const changed = dryRun ? !(await holdsAlready(file, dag, carRoots)) : await saveCar(file, dag, signal, carRoots);
    if (changed) markChanged(report, delivery);
    return [];
  };
  return [{ kind: 'car', address: file, send }];
};
