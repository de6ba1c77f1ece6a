// Preloaded into every Node of a build. With LISTING_SEED 0 each listing is reversed, and with any other shuffled.
const { hash } = require('node:crypto');
const fs = require('node:fs');

const seed = process.env.LISTING_SEED;
const rank = (entry) => hash('md5', seed + (entry.name ?? entry));
const disorder = (entries) => (seed === '0' ? entries.reverse() : entries.sort((a, b) => (rank(a) < rank(b) ? -1 : 1)));

const { readdir, readdirSync } = fs;
const promised = fs.promises.readdir;
fs.readdirSync = (...args) => disorder(readdirSync(...args));
fs.promises.readdir = async (...args) => disorder(await promised(...args));
fs.readdir = (...args) => {
  const done = args.pop();
  readdir(...args, (error, entries) => done(error, entries && disorder(entries)));
};
require('node:module').syncBuiltinESMExports();
