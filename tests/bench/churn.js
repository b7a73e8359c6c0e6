// churn.c for Node, at a million live objects.
'use strict';

const bench = require('./bench.js');
const { Node, newTree, consume } = require('./tree.js');

const LIVE = 1000000;
const TWIG_SIZE = 62;
const TWIGS_PER_STEP = 16;
const TEMPORARIES_PER_TWIG = 2;
const TURNOVERS = 4;

function grow(buds, twigs) {
  if (twigs > 1) return new Node(grow(buds, twigs >> 1), grow(buds, twigs - (twigs >> 1)));
  buds.push(new Node(newTree(TWIG_SIZE), null));
  return buds[buds.length - 1];
}

function churn() {
  const buds = [];
  const root = grow(buds, bench.scaled(LIVE / (TWIG_SIZE + 2)));
  let nodes = 0;
  let lap = performance.now();

  for (let done = 0; done < TURNOVERS * buds.length; done += TWIGS_PER_STEP) {
    for (let i = 0; i < TWIGS_PER_STEP; i++) {
      buds[bench.random() % buds.length].left = newTree(TWIG_SIZE);
      for (let j = 0; j < TEMPORARIES_PER_TWIG; j++) newTree(TWIG_SIZE);
      nodes += (1 + TEMPORARIES_PER_TWIG) * TWIG_SIZE;
    }
    lap = bench.lap(lap);
  }
  return nodes + consume(root, buds.length * (TWIG_SIZE + 2) - 1);
}

bench.main([{ name: 'churn/node', func: churn }]);
