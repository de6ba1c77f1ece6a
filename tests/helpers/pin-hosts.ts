import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { stopProcess, whenReady } from '../../scripts/rig/kubo.ts';
import { freePort, proxyTo } from '../../scripts/rig/servers.ts';
import { pack, publish } from '../../src/index.ts';
import { server } from './rig.ts';
import { tempDir, tools, Workspace, writeFiles } from './workspace.ts';

const PROVIDER_COMMANDS = ['version', 'dag/import', 'pin/add', 'pin/ls', 'pin/rm'];

/**
 * A real Kubo behind a proxy. `front.fault`, if set, sees each call first: it may change the query, or answer by itself
 * and return true.
 */
export async function proxiedKubo(kubo, isAllowed = () => true) {
  const front = await server(async (request, response) => {
    const { pathname, searchParams: query } = new URL(request.url, 'http://proxy');
    const command = pathname.replace('/api/v0/', '');
    const refuse = (status, body) => request.resume().on('end', () => response.writeHead(status).end(body));
    if (!isAllowed(command)) return refuse(404);
    if (await front.fault?.({ command, query, request, response, refuse })) return;
    request.url = `${pathname}?${query}`;
    proxyTo(kubo.api)(request, response);
  });
  return Object.assign(front, { api: `${front.url}/api/v0` });
}

/** Allows only the commands that a provider documents. */
export const providerOver = (kubo) => proxiedKubo(kubo, (command) => PROVIDER_COMMANDS.includes(command));

/** A real IPFS Cluster that pins on `kubo`. Both of its APIs take the credentials `basic:blog:pw`. */
export async function startCluster(kubo) {
  const dir = tempDir();
  const urls = { pinsvcapi: `http://127.0.0.1:${await freePort()}`, restapi: `http://127.0.0.1:${await freePort()}` };
  const multiaddr = (address) => `/ip4/127.0.0.1/tcp/${new URL(address).port}`;
  execFileSync(tools.cluster, ['-c', dir, 'init', '--consensus', 'crdt'], { stdio: 'ignore' });
  const config = JSON.parse(fs.readFileSync(path.join(dir, 'service.json'), 'utf8'));
  Object.assign(config.cluster, {
    listen_multiaddress: ['/ip4/127.0.0.1/tcp/0'],
    mdns_interval: '0s',
    enable_relay_hop: false,
  });
  const settingsOf = (api) => ({
    ...config.api[api],
    http_listen_multiaddress: multiaddr(urls[api]),
    basic_auth_credentials: { blog: 'pw' },
  });
  config.api = { pinsvcapi: settingsOf('pinsvcapi'), restapi: settingsOf('restapi') };
  config.ipfs_connector.ipfshttp.node_multiaddress = multiaddr(kubo.api);
  fs.writeFileSync(path.join(dir, 'service.json'), JSON.stringify(config));
  const daemon = spawn(tools.cluster, ['-c', dir, 'daemon']);
  onTestFinished(() => stopProcess(daemon));
  await whenReady(daemon, 'IPFS Cluster is READY');
  return { pinService: urls.pinsvcapi, upload: urls.restapi };
}

/** Sets a variable for as long as the test lasts. */
export function useSecret(name, value) {
  vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
}

/** Gives a function that publishes a blog's first `count` posts. */
export async function publisher(options, space = new Workspace()) {
  const posts = await space.posts(5);
  return async (count, more = {}) =>
    publish({
      ...space.folders,
      source: await space.car({ posts: posts.slice(0, count) }),
      pinName: 'blog',
      ...options,
      ...more,
    });
}

/** Gives a function that packs a folder, after adding post `number` to it. Cheaper than publishing: nothing is rendered. */
export function packer(options, space = new Workspace()) {
  return (number, more = {}) => {
    const post = `---\ntitle: Post ${number}\ndate: 2020-01-01\n---\n${`Words of post ${number}. `.repeat(500)}\n`;
    const source = writeFiles(space.path('posts'), { [`post-${number}.md`]: post });
    return pack({ ...space.folders, source, pinName: 'blog', ...options, ...more });
  };
}
