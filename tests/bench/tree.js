// tree.h for Node.
'use strict';

const { check } = require('./bench.js');

class Node {
  constructor(left, right) {
    this.left = left;
    this.right = right;
    this.i = 0;
    this.j = 0;
  }
}

function newTree(size) {
  return new Node(size > 1 ? newTree(size >> 1) : null, size > 2 ? newTree((size - 1) >> 1) : null);
}

function count({ left, right }) {
  return 1 + (left === null ? 0 : count(left)) + (right === null ? 0 : count(right));
}

function consume(tree, size) {
  check(count(tree) === size);
  return size;
}

module.exports = { Node, newTree, consume };
