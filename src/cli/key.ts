import { type Command, Option } from 'commander';
import type { KeyFormat } from '../lib/publish/names/ipns/key-formats.ts';
import { withFlags } from './flags.ts';
import { type Flags, optionsOf } from './options.ts';
import { row } from './summary.ts';
import { print, printJson } from './terminal.ts';

const FORMATS: KeyFormat[] = ['libp2p-protobuf-cleartext', 'pem-pkcs8-cleartext', 'base64'];
const GROUPS = { 'Options:': ['state' as const] };

const loadCommands = (): Promise<typeof import('../lib/commands/key.ts')> => import('../lib/commands/key.ts');

function addList(key: Command): void {
  withFlags(key.command('list').description('show each key and its IPNS name'), GROUPS, ['key list']).action(
    async (flags: Flags) => {
      const keys = await (await loadCommands()).listKeys(optionsOf(undefined, flags));
      if (flags.json) printJson({ keys });
      else if (keys.length > 0) print(...keys.map(({ name, id }) => `${id}  ${name}`));
      else print('There are no keys yet. "pinpress publish --ipns NAME" makes one.');
    },
  );
}

function addImport(key: Command): void {
  const command = key
    .command('import')
    .description('keep a key from "ipfs key export" or "pinpress key export"')
    .argument('<name>', 'the name to give to --ipns')
    .argument('<file>', 'the key, in any format; - for standard input');
  withFlags(command, GROUPS, ['key import blog blog.key']).action(async (name: string, file: string, flags: Flags) => {
    const info = await (await loadCommands()).importKey(name, file, optionsOf(undefined, flags));
    if (flags.json) printJson(info);
    else print(`Imported ${name}.`, row('Name', `ipns://${info.id}`));
  });
}

function addExport(key: Command): void {
  const command = key
    .command('export')
    .description('write a key to a file, as a backup or for "ipfs key import"')
    .argument('<name>')
    .option('-o, --output <file>', 'the file to write (default: NAME.key); - for standard output')
    .addOption(new Option('--format <format>', 'base64 suits PINPRESS_IPNS_KEY').choices(FORMATS).default(FORMATS[0]));
  const examples = ['key export blog', 'key export blog --format base64 --output - | gh secret set PINPRESS_IPNS_KEY'];
  withFlags(command, GROUPS, examples).action(
    async (name: string, given: Flags & { output?: string; format: KeyFormat }) => {
      const { output, format, ...flags } = given;
      const usual = `${name}.${format === 'pem-pkcs8-cleartext' ? 'pem' : 'key'}`;
      const file = output === '-' ? undefined : (output ?? usual);
      const { id, bytes } = await (await loadCommands()).exportKey(name, { format, file }, optionsOf(undefined, flags));
      if (!file) process.stdout.write(bytes);
      else if (flags.json) printJson({ name, id, file });
      else
        print(
          `Wrote ${file}. Keep it safe, and out of any repository: whoever has it can move the name.`,
          row('Name', `ipns://${id}`),
        );
    },
  );
}

export function addKey(program: Command): void {
  const key = program.command('key').description('list, import and export the keys that --ipns uses without --kubo');
  for (const add of [addList, addImport, addExport]) add(key);
}
