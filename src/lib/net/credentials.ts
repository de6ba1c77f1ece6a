/** The environment variable under `prefix` that is named for `subject`. */
export function variableFor(prefix: string, subject: string): string {
  return `${prefix}_${subject.toUpperCase().replace(/\W/g, '_')}`;
}

/** A token's variable is named for its host, so that no service is sent another's. A sole one may use the plain name. */
export function tokenNameFor(prefix: string, url: string, services: number): string {
  const own = variableFor(prefix, new URL(url).host);
  return services === 1 && !process.env[own] ? prefix : own;
}
