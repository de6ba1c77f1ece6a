import { parseKubo } from './endpoints.ts';
import { KuboRpc } from './kubo-rpc.ts';

const TIMEOUT_MS = 3000;
const LOOPBACK_HOST = /^(localhost|127\.[\d.]+|\[::1\])$/;
/** Port 0 is left out: the system then chooses one, and the configuration does not say which. */
const REACHED_AS_LOCALHOST = /^\/ip[46]\/(?:127\.0\.0\.1|0\.0\.0\.0|::1?)\/tcp\/([1-9]\d*)(?:\/http)?$/;

/** The port on which a Kubo on this machine serves its gateway, if it has one and will tell. */
export async function localGatewayPort(kubo: string): Promise<string | undefined> {
  const address = parseKubo(kubo, '--kubo');
  if (!LOOPBACK_HOST.test(new URL(address).hostname)) return undefined;
  try {
    const rpc = new KuboRpc(address, { timeoutMs: TIMEOUT_MS });
    const { Value } = await rpc.one<{ Value: string | string[] }>('config', { arg: 'Addresses.Gateway' });
    const ports = [Value].flat().map((multiaddr) => REACHED_AS_LOCALHOST.exec(multiaddr)?.[1]);
    return ports.find((port) => port !== undefined);
  } catch {
    // The link is a convenience, and many nodes keep their configuration to themselves.
    return undefined;
  }
}
