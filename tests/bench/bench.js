// bench.h for benchmark programs in Node. That header says how a benchmark is made.
'use strict';

const fs = require('fs');

const scale = Number(process.env.GCOBJ_BENCH_SCALE ?? 1);
const lines = [];
const steps = [];
let state = 2463534242 | 0;

exports.scaled = (size) => Math.max(1, Math.floor(size * scale));
exports.scaledDepth = (depth, least) => Math.max(least, depth + Math.round(Math.log2(scale)));

exports.random = () => {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return state >>> 0;
};

exports.check = (condition) => {
  if (!condition) throw new Error('wrong result');
};

// Samples the series "step".
exports.lap = (since) => {
  const now = performance.now();
  steps.push(now - since);
  return now;
};

// A run's function returns its number of operations. Its garbage is collected on the clock.
exports.main = (runs) => {
  if (process.argv.length < 3) {
    for (const { name, traceMemory } of runs) lines.push(['@run', name, 0, traceMemory ? 1 : 0]);
  } else {
    const { func } = runs.find((run) => run.name === process.argv[2]);
    const start = performance.now();
    const operations = func();
    global.gc();
    const ms = performance.now() - start;
    const peak = /VmHWM:\s*(\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1];

    lines.push(['@metric', 'time_ms', ms]);
    lines.push(['@metric', 'ns_each', (ms * 1e6) / operations]);
    lines.push(['@metric', 'peak_mib', peak / 1024]);
    for (const step of steps) lines.push(['@sample', 'step', step]);
  }
  console.log(lines.map((fields) => fields.join('\t')).join('\n'));
};
