// Reads snapshots with memlab, a parser that knows V8's format and nothing of this library.
// Usage: node snapshots.js PATH/TO/snapshot-scenes
'use strict';

const assert = require('node:assert/strict');
const {execFileSync} = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const {test} = require('node:test');

const directory = fs.mkdtempSync(path.join(os.tmpdir(), 'gcobj-snapshots-'));
process.on('exit', () => fs.rmSync(directory, {recursive: true}));
// memlab makes working directories there.
process.env.TMPDIR = directory;

const {analysis, config, utils} = require('@memlab/core');
config.muteConsole = true;

const reusedAddresses = Number(execFileSync(path.resolve(process.argv[2]), {cwd: directory}));
const scene = name => path.join(directory, `${name}.heapsnapshot`);
const sample = path.join(__dirname, 'format-1.heapsnapshot');

async function load(file) {
  const heap = await utils.getSnapshotFromFile(file, {buildNodeIdIndex: true});
  analysis.preparePathFinder(heap);
  return heap;
}

function nodesOf(heap) {
  return Array.from({length: heap.nodes.length}, (_, i) => heap.nodes.get(i));
}

function retainingPath(node) {
  const steps = [];
  for (; node.hasPathEdge; node = node.pathEdge.fromNode)
    steps.push([node.pathEdge.name_or_index, node.name]);
  return steps.reverse();
}

for (const file of [scene('leak'), sample]) {
  test(`the leak is found in ${path.basename(file)}`, async () => {
    const heap = await load(file);
    const row = heap.getAnyObjectWithClassName('TestResident');

    assert.deepEqual(retainingPath(row), [
      ['roots', '(roots)'],
      ['1 reference that no tracer explains', 'TestNode'],
      ['next', 'GcArray'],
      [1, 'GListStore'],
      ['signal items-changed', 'TestResident'],
    ]);
    assert.equal(row.dominatorNode.name, 'GListStore');
    assert.equal(row.retainedSize, row.self_size + 'secret'.length + 1);
    assert.equal(heap.hasObjectWithClassName('TestGuest'), false, 'garbage is left out');
  });
}

test('the writer still describes its format as the sample does', () => {
  const [now, then] = [scene('leak'), sample].map(f => JSON.parse(fs.readFileSync(f)).snapshot);

  assert.equal(then.gcobj_format, 1);
  assert.deepEqual(now, then);
});

test('each file is ASCII and consistent', () => {
  const files = fs.readdirSync(directory).filter(name => name.endsWith('.heapsnapshot'));

  assert.equal(files.length, 10);
  for (const name of files) {
    const text = fs.readFileSync(path.join(directory, name), 'latin1');
    const {snapshot, nodes, edges, strings} = JSON.parse(text);
    const column = (rows, width, offset) => rows.filter((_, i) => i % width === offset);

    assert.match(text, /^[\n -~]*$/);
    assert.equal(nodes.length, snapshot.node_count * 7);
    assert.equal(edges.length, snapshot.edge_count * 3);
    assert.equal(column(nodes, 7, 4).reduce((a, b) => a + b), snapshot.edge_count);
    assert.equal(new Set(column(nodes, 7, 2)).size, snapshot.node_count);
    assert.ok(column(nodes, 7, 1).every(string => string < strings.length));
    assert.ok(column(edges, 3, 2).every(to => to % 7 === 0 && to < nodes.length));
  }
});

test('strings are left out unless they are asked for', async () => {
  const heap = await load(scene('leak-strings'));
  const name = heap.getAnyObjectWithClassName('TestResident').getReferenceNode('name');

  assert.equal(name.toStringNode().stringValue, 'secret');
  assert.doesNotMatch(fs.readFileSync(scene('leak'), 'utf8'), /secret/);
});

test('so are the keys of a map', async () => {
  const map = (await load(scene('map-strings'))).getAnyObjectWithClassName('GcMap');

  assert.equal(map.getReferenceNode('secret').id, map.id);
  assert.doesNotMatch(fs.readFileSync(scene('map'), 'utf8'), /secret/);
});

test('odd names stay text', async () => {
  const text = '"nodes":[\\\n\t\x01\x7f \ufffd\ufffd é\u{1f5d1}';
  const heap = await load(scene('odd-names'));
  const owner = nodesOf(heap).find(node => node.getReference(text));
  const long = owner.getReferenceNode(text).getReferenceNode('name');

  assert.equal(owner.getReferenceNode('name').name, text);
  assert.equal(long.name, 'x'.repeat(1024));
  assert.equal(long.self_size, 100001);
});

test('a weak map keeps no entry whose key is dead', async () => {
  const heap = await load(scene('dead-entry'));

  assert.equal(heap.hasObjectWithClassName('GcWeakMap'), true);
  assert.equal(heap.hasObjectWithClassName('TestGuest'), false);
});

test('an object keeps its id, and the next at its address gets another', async () => {
  const itemsOf = array => array.references.map(edge => edge.toNode.id);
  let kept = null;
  let highest = 0;

  assert.ok(reusedAddresses > 0);
  for (const generation of [0, 1, 2]) {
    const nodes = nodesOf(await load(scene(`generation-${generation}`)));
    const root = nodes.find(node => node.getReference('other'));
    const ids = [root.id, ...itemsOf(root), ...itemsOf(root.getReferenceNode('next'))];
    const replaced = itemsOf(root.getReferenceNode('other'));

    assert.equal(ids.length, 10);
    assert.deepEqual(ids, kept ??= ids);
    assert.equal(replaced.length, 200);
    assert.ok(replaced.every(id => id > highest));
    highest = Math.max(...nodes.map(node => node.id));
  }
});
