import { createHash } from 'node:crypto';
import bootSource from '../client/boot.js?raw';
import findHomeSource from '../client/find-home.js?raw';

const compact = (source: string): string => source.replace(/^\s*(\/\/.*\n)?/gm, '').replaceAll('\r', '');
const allow = (script: string): string => `'sha256-${createHash('sha256').update(script).digest('base64')}'`;

export const BOOT: string = compact(bootSource);
export const FIND_HOME: string = compact(findHomeSource);

/** A second line of defence. Pictures that an author linked from the web are the one thing loaded from elsewhere. */
export const POLICY: string = `default-src 'self'; script-src 'self' ${allow(BOOT)} ${allow(FIND_HOME)}; style-src 'self' 'unsafe-inline'; img-src 'self' data: https: http:; object-src 'none'; base-uri 'none'; form-action 'self'`;
