import type { TargetSettings } from '../config/settings.ts';
import { carKind } from './hosts/car.ts';
import { kuboKind } from './hosts/kubo/index.ts';
import { serviceKind } from './hosts/service/index.ts';
import { uploadKind } from './hosts/upload/index.ts';
import { ipnsKind } from './names/ipns/index.ts';
import { addressesOf, type TargetKind, type TargetReport } from './target.ts';

/** Every kind of target, in the order of help and of reports. */
export const TARGET_KINDS: TargetKind[] = [carKind, kuboKind, uploadKind, ipnsKind, serviceKind];

export const kindOf = (name: TargetReport['kind']): TargetKind =>
  TARGET_KINDS.find(({ flag }) => flag.name === name) as TargetKind;

/** The kinds that the settings name a target of. */
export const kindsIn = (settings: TargetSettings): TargetKind[] =>
  TARGET_KINDS.filter((kind) => addressesOf(kind, settings).length > 0);

export const hasPinHost = (settings: TargetSettings): boolean => kindsIn(settings).some(({ role }) => role === 'pins');

/** With a key for every kind, named or not. */
export const targetSettingsOf = (settings: TargetSettings): TargetSettings =>
  Object.fromEntries(TARGET_KINDS.map(({ setting }) => [setting, settings[setting]]));

/** The flags of the kinds that have one of `roles`, as in "--kubo URL or --car FILE". */
export function flagsFor(...roles: TargetKind['role'][]): string {
  const kinds = roles.flatMap((role) => TARGET_KINDS.filter((kind) => kind.role === role));
  const flags = kinds.map(({ flag }) => `--${flag.name} ${flag.value.slice(1, -1).toUpperCase()}`);
  return flags.join(', ').replace(/, ([^,]*)$/, ' or $1');
}
