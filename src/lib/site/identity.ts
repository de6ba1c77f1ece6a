import type { Root } from '../archive/root.ts';
import type { Settings } from '../config/settings.ts';

/** The settings, with what the root says of its site in place of those that are unset. */
export function withIdentity(settings: Settings, { site }: Root): Settings {
  return { ...settings, siteUrl: settings.siteUrl ?? site.url, timeZone: settings.timeZone ?? site.timeZone };
}
