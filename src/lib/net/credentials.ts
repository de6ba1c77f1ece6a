import { usageError } from '../support/errors.ts';
import { oneLine, printable } from '../support/text.ts';

/** The environment variable under `prefix` that is named for `subject`. */
export function variableFor(prefix: string, subject: string): string {
  return `${prefix}_${subject.toUpperCase().replace(/\W/g, '_')}`;
}

/** A token's variable is named for its host, so that no service is sent another's. A sole one may use the plain name. */
export function tokenNameFor(prefix: string, url: string, services: number): string {
  const own = variableFor(prefix, new URL(url).host);
  return services === 1 && !process.env[own] ? prefix : own;
}

const secretIn = (secretName: string | undefined): string => (secretName && process.env[secretName]?.trim()) || '';

/** The header for a secret written as Kubo's `AuthSecret` is: `bearer:TOKEN`, `basic:USER:PASSWORD`, or a bare token. */
export function authorization(secretName: string | undefined): Record<string, string> {
  const value = secretIn(secretName);
  if (!value) return {};
  // An invalid header would be quoted, secret and all, in the HTTP client's error.
  if (/[^ -~]/.test(value))
    throw usageError(
      'bad-secret',
      'A token in the environment holds a line break or another character that HTTP forbids.',
    );
  if (!value.startsWith('basic:')) return { authorization: `Bearer ${value.replace(/^bearer:/, '')}` };
  const credentials = value.slice('basic:'.length);
  return {
    authorization: `Basic ${credentials.includes(':') ? Buffer.from(credentials).toString('base64') : credentials}`,
  };
}

/** A server's words, fit for a log. Some quote the credentials that they refuse, which were those in `secretName`. */
export function quoteServer(text: string, secretName: string | undefined): string {
  const asSent = authorization(secretName).authorization?.split(' ')[1];
  const tokenOrPassword = secretIn(secretName).split(':').pop();
  let cleaned = text;
  for (const form of [asSent, tokenOrPassword]) if (form) cleaned = cleaned.replaceAll(form, '[hidden]');
  return oneLine(printable(cleaned)).slice(0, 300);
}
