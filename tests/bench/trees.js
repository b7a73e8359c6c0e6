// trees.c for Node.
'use strict';

const bench = require('./bench.js');
const { Node, newTree, consume } = require('./tree.js');

const MIN_DEPTH = 4;
const sizeAt = (depth) => (2 << depth) - 1;

function populate(node, size) {
  if (size > 1) node.left = new Node(null, null);
  if (size > 2) node.right = new Node(null, null);
  if (size > 3) {
    populate(node.left, size >> 1);
    populate(node.right, (size - 1) >> 1);
  }
  return node;
}

const newTreeTopDown = (size) => populate(new Node(null, null), size);

function runPhase(make, size, trees) {
  for (let i = 1; i < trees; i++) make(size);
  return trees * consume(make(size), size);
}

function gcbench() {
  const maxDepth = bench.scaledDepth(16, MIN_DEPTH);
  let nodes = runPhase(newTree, sizeAt(maxDepth + 2), 1);
  const longLived = newTreeTopDown(sizeAt(maxDepth));

  for (let depth = MIN_DEPTH; depth <= maxDepth; depth += 2) {
    const trees = Math.floor((2 * sizeAt(maxDepth + 2)) / sizeAt(depth));
    nodes += runPhase(newTreeTopDown, sizeAt(depth), trees);
    nodes += runPhase(newTree, sizeAt(depth), trees);
  }
  return nodes + consume(longLived, sizeAt(maxDepth));
}

function binaryTrees() {
  const maxDepth = bench.scaledDepth(18, MIN_DEPTH);
  let nodes = runPhase(newTree, sizeAt(maxDepth + 1), 1);
  const longLived = newTree(sizeAt(maxDepth));

  for (let depth = MIN_DEPTH; depth <= maxDepth; depth += 2) {
    for (let i = 0; i < 1 << (maxDepth - depth + MIN_DEPTH); i++) {
      nodes += consume(newTree(sizeAt(depth)), sizeAt(depth));
    }
  }
  return nodes + consume(longLived, sizeAt(maxDepth));
}

bench.main([
  { name: 'gcbench/node', func: gcbench, traceMemory: true },
  { name: 'binary-trees/node', func: binaryTrees },
]);
