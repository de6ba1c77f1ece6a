import { Command } from 'commander';
import fc from 'fast-check';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { addPublish } from '../../src/cli/publish.ts';
import { targetLines } from '../../src/cli/summary.ts';
import { pack, publish } from '../../src/index.ts';
import { checkSettings } from '../../src/lib/init/request.ts';
import { tokensFor } from '../../src/lib/init/templates.ts';
import { makeBlock, RAW } from '../../src/lib/ipfs/cid.ts';
import { ConnectionRefusedError } from '../../src/lib/net/errors.ts';
import { Targets } from '../../src/lib/publish/index.ts';
import { setUp } from '../../src/lib/session/setup.ts';
import { fingerprint } from '../../src/lib/support/hash.ts';
import { deliveryKey } from '../../src/lib/watch/delivery-log.ts';
import { packer } from '../helpers/pin-hosts.ts';
import { Workspace } from '../helpers/workspace.ts';

/** What the sample targets hold, and how each fails just now. */
const world = vi.hoisted(() => ({ pins: new Map(), names: new Map(), faults: {} }));

// Each sample kind gets what a real one needs, and no more: its setting's row,
vi.mock('../../src/lib/config/settings.ts', async (original) => {
  const real = await original();
  const list = real.settingsSchema.shape.upload;
  return { ...real, settingsSchema: real.settingsSchema.extend({ sampleHost: list, redName: list, blueName: list }) };
});

// its declaration, and its place in the list.
vi.mock('../../src/lib/publish/kinds.ts', async (original) => {
  const real = await original();
  const { pinOn } = await import('../../src/lib/publish/pins/send.ts');
  const { markChanged } = await import('../../src/lib/publish/target.ts');
  const host = {
    identity: async () => 'sample',
    nameOfPin: async (cid) => world.pins.get(cid),
    async pin({ root }, name) {
      if (world.faults.host) throw world.faults.host;
      world.pins.set(`${root}`, name);
      return {};
    },
    unpin: async (cid) => world.pins.delete(cid),
  };
  const hostKind = {
    setting: 'sampleHost',
    flag: { name: 'sample-host', value: '<url>', repeatable: true, help: 'pin on a sample' },
    label: 'Sample',
    role: 'pins',
    needsNetwork: true,
    token: 'PINPRESS_SAMPLE_TOKEN',
    advice: 'start the sample',
    check: (address) => new URL(address),
    open: (_address, context) => pinOn(host, context),
  };
  const nameKind = (colour) => ({
    setting: `${colour}Name`,
    flag: { name: `${colour}-name`, value: '<domain>', repeatable: true, help: 'point a sample name at it' },
    label: 'Name',
    role: 'name',
    needsNetwork: true,
    open: (address) => ({
      async move(delivery, report) {
        if (world.faults[address] === 'refuses') throw new Error('refused');
        if (!delivery.dryRun) world.names.set(address, `${delivery.dags[0].root}`);
        if (world.faults[address] === 'loses its reply') throw new Error('no reply');
        markChanged(report, delivery);
      },
    }),
    async namedPins(_context, except) {
      if (world.faults[colour]) throw new Error('cannot tell');
      const counts = (address) => address.startsWith(colour) && !except.includes(address);
      return [...world.names].flatMap(([address, cid]) => (counts(address) ? cid : []));
    },
  });
  real.TARGET_KINDS.push(hostKind, nameKind('red'), nameKind('blue'));
  return real;
});

const sampleHost = ['https://sample.test'];
const emptyWorld = () => void Object.assign(world, { pins: new Map(), names: new Map(), faults: {} });
beforeEach(emptyWorld);

describe('a new kind of target', () => {
  test('is pinned on, backs a name, and has its older pin dropped', async () => {
    const run = packer({ sampleHost, redName: ['red.test'] });
    const [first, second] = [await run(1), await run(2)];
    expect([[...world.pins.keys()], world.names.get('red.test')]).toEqual([[second.backup], second.backup]);
    expect(second.targets[0]).toMatchObject({ kind: 'sample-host', status: 'published', unpinned: [first.backup] });
    expect(targetLines(second.targets)).toEqual([
      '  Sample   https://sample.test: pinned, 1 older pin dropped',
      '  Name     red.test: updated',
    ]);
  });

  test('gives its advice, and a code, when nothing is listening', async () => {
    world.faults.host = new ConnectionRefusedError(sampleHost[0]);
    const error = await packer({ sampleHost, redName: ['red.test'] })(1).catch((thrown) => thrown);
    expect(error.message).toContain('--sample-host https://sample.test: nothing is listening');
    expect(error.message).toContain('(start the sample)');
    expect([error, ...error.diagnostics].map(({ code }) => code)).toEqual([
      'publish-failed',
      'nothing-listening',
      'name-not-moved',
    ]);
  });

  test('is in the help, in each remedy that lists targets, and in the check of --offline', async () => {
    const program = new Command();
    addPublish(program);
    expect(program.commands[0].helpInformation()).toMatch(/--sample-host <url> +pin on a sample; repeatable/);
    const space = new Workspace();
    const options = { ...space.folders, source: space.dir };
    const refusal = { code: 'bad-usage', remedy: expect.stringContaining('--sample-host URL') };
    for (const more of [{}, { ipns: 'blog' }, { redName: ['red.test'] }, { car: 'a.car', withSource: true }])
      await expect(publish({ ...options, ...more })).rejects.toMatchObject(refusal);
    await expect(pack(options)).rejects.toMatchObject({ remedy: refusal.remedy });
    await expect(publish({ ...options, sampleHost, offline: true })).rejects.toThrow('so --sample-host cannot be used');
  });

  test('has its address checked by init, and its token named', () => {
    expect(() => checkSettings({ sampleHost: ['no address'] })).toThrow('Invalid URL');
    expect(tokensFor({ sampleHost })).toEqual(['PINPRESS_SAMPLE_TOKEN']);
  });

  test('makes watch deliver again only once it is named', () => {
    const keyFor = (more) => deliveryKey('site', setUp({ upload: ['u'], kubo: 'k', ...more }).settings);
    const none = undefined;
    // As earlier releases stored it.
    expect(keyFor({})).toBe(fingerprint(['site', none, 'k', none, [], none, false, none, 'u']));
    expect(keyFor({ sampleHost })).not.toBe(keyFor({}));
  });
});

test('a pin goes only if no name leads to it, and doubt about any name keeps them all', async () => {
  const NAMES = ['red.one', 'red.two', 'blue.one'];
  const rarely = (...faults) => fc.constantFrom(undefined, undefined, undefined, undefined, ...faults);
  const moveFault = rarely('refuses', 'loses its reply');
  const publishes = fc.record({
    site: fc.nat(4),
    names: fc.subarray(NAMES),
    dryRun: rarely(true),
    faults: fc.record({
      host: rarely(new Error('full')),
      red: rarely(true),
      blue: rarely(true),
      ...Object.fromEntries(NAMES.map((name) => [name, moveFault])),
    }),
  });
  const seen = new Set();

  async function check(steps) {
    emptyWorld();
    const { folders } = new Workspace();
    for (const { site, names, dryRun, faults } of steps) {
      world.faults = faults;
      const { cid: root } = makeBlock(RAW, Buffer.from(`site ${site}`));
      const [redName, blueName] = ['red', 'blue'].map((colour) => names.filter((name) => name.startsWith(colour)));
      const before = [...world.pins.keys()];
      const targets = new Targets(setUp({ ...folders, sampleHost, redName, blueName }));
      const reports = await targets.deliver({ dags: [{ root }], kind: 'site', pinName: 'blog', dryRun });

      const pinned = [...world.pins.keys()];
      expect(pinned).toEqual(expect.arrayContaining([...world.names.values()]));
      const hasFailed = reports.some(({ status }) => status === 'failed');
      const isInDoubt = faults.red || faults.blue || names.some((name) => faults[name]);
      if (isInDoubt) expect(hasFailed).toBe(true);
      if (hasFailed || dryRun) expect(pinned).toEqual(expect.arrayContaining(before));
      else expect(new Set(pinned)).toEqual(new Set([`${root}`, ...world.names.values()]));

      if (isInDoubt && names.length > 1 && before.length > 0) seen.add('kept in doubt');
      if (!hasFailed && !dryRun && pinned.length > 1) seen.add('kept for another name');
      if (before.some((cid) => !pinned.includes(cid))) seen.add('dropped');
    }
  }

  await fc.assert(fc.asyncProperty(fc.array(publishes, { minLength: 5, maxLength: 10 }), check), { numRuns: 60 });
  expect([...seen].sort()).toEqual(['dropped', 'kept for another name', 'kept in doubt']);
});
