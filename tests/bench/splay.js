// splay.c for Node. A leaf's numbers are an array of their own here, and its text is shared, since
// JavaScript has no inline arrays and does not copy strings.
'use strict';

const bench = require('./bench.js');

const ENTRIES = 8000;
const STEPS = 1000;
const CHANGES_PER_STEP = 80;
const PAYLOAD_DEPTH = 5;

const textFor = (key) => `The leaf of the entry with key ${String(key).padStart(10, '0')}`;
const newEntry = (key, payload) => ({ left: null, right: null, payload, key });
const halves = newEntry(0, null);

function newPayload(depth, text) {
  if (depth === 0) return { text, numbers: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] };
  return { left: newPayload(depth - 1, text), right: newPayload(depth - 1, text) };
}

function isWhole(payload, depth, text) {
  if (depth === 0) return payload.numbers[9] === 9 && payload.text === text;
  return isWhole(payload.left, depth - 1, text) && isWhole(payload.right, depth - 1, text);
}

function splay(top, key) {
  let lastLess = halves;
  let lastGreater = halves;

  for (;;) {
    if (key < top.key && top.left !== null) {
      const next = top.left;
      if (next.left !== null && key < next.key) {
        top.left = next.right;
        next.right = top;
        top = next;
      }
      lastGreater = lastGreater.left = top;
      top = top.left;
    } else if (key > top.key && top.right !== null) {
      const next = top.right;
      if (next.right !== null && key > next.key) {
        top.right = next.left;
        next.left = top;
        top = next;
      }
      lastLess = lastLess.right = top;
      top = top.right;
    } else {
      break;
    }
  }
  lastLess.right = top.left;
  lastGreater.left = top.right;
  top.left = halves.right;
  top.right = halves.left;
  halves.left = halves.right = null;
  return top;
}

function insertRandom(root) {
  const key = bench.random();
  const entry = newEntry(key, newPayload(PAYLOAD_DEPTH, textFor(key)));

  if (root !== null) {
    const top = splay(root, key);
    if (key > top.key) {
      entry.right = top.right;
      top.right = null;
      entry.left = top;
    } else {
      entry.left = top.left;
      top.left = null;
      entry.right = top;
    }
  }
  return entry;
}

function removePredecessor(root) {
  if (root.left === null) return root.right;
  root.left = splay(root.left, root.key).left;
  return root;
}

function checkEntries(entry, above, below) {
  if (entry === null) return 0;
  const { left, right, payload, key } = entry;
  bench.check(above < key && key < below && isWhole(payload, PAYLOAD_DEPTH, textFor(key)));
  return 1 + checkEntries(left, above, key) + checkEntries(right, key, below);
}

function run() {
  const entries = bench.scaled(ENTRIES);
  const steps = bench.scaled(STEPS);
  let root = null;

  for (let i = 0; i < entries; i++) root = insertRandom(root);
  let lap = performance.now();
  for (let step = 0; step < steps; step++) {
    for (let i = 0; i < CHANGES_PER_STEP; i++) root = removePredecessor(insertRandom(root));
    lap = bench.lap(lap);
  }
  bench.check(checkEntries(root, -1, Infinity) === entries);
  return (entries + steps * CHANGES_PER_STEP) * (2 << PAYLOAD_DEPTH);
}

bench.main([{ name: 'splay/node', func: run, traceMemory: true }]);
