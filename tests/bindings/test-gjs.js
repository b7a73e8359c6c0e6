// GJS keeps a subclass's properties in JavaScript, behind a toggle reference. It reaches managed
// fields through GcObj.Array. Prints TAP.

import GLib from 'gi://GLib';
import GObject from 'gi://GObject';
import GcObj from 'gi://GcObj?version=1.0';
import System from 'system';

const Item = GObject.registerClass(class Item extends GcObj.Object {});
const heap = GcObj.Heap.get_default();

// Each collector frees what the other one let go of, and toggles wait for the main loop.
function countAfterCollecting() {
    for (let round = 0; round < 4; round++) {
        System.gc();
        heap.collect(GcObj.CollectKind.FULL);
        while (GLib.MainContext.default().iteration(false));
    }
    return heap.count_instances(Item);
}

function appendItem(array, label) {
    const item = new Item();
    item.label = label;
    array.append(item);
}

function dropCycle() {
    const array = GcObj.Array.new(GObject.Object);
    array.append(array);
    appendItem(array, 'in a cycle');
}

const tests = {
    'never stored'() {
        (() => (new Item().label = 'alone'))();
        return [[heap.count_instances(Item), 1], [countAfterCollecting(), 0]];
    },

    'stored, then removed'() {
        const array = GcObj.Array.new(Item);
        appendItem(array, 'kept');
        const whileStored = countAfterCollecting();
        const label = (() => array.get_item(0).label)();
        array.remove_all();
        return [[whileStored, 1], [label, 'kept'], [countAfterCollecting(), 0]];
    },

    'comparisons get objects'() {
        const array = GcObj.Array.new(Item);
        for (const label of 'cab')
            appendItem(array, label);
        array.sort((a, b) => a.label.localeCompare(b.label));
        const labels = (() => [0, 1, 2].map(i => array.get(i).label).join(''))();
        const [, position] = array.find_with_equal_func(null, item => item.label === 'b');
        array.remove_all();
        return [[labels, 'abc'], [position, 1], [countAfterCollecting(), 0]];
    },

    'iterating a map'() {
        const map = GcObj.Map.new(GObject.TYPE_STRING, GObject.Object);
        const iter = new GcObj.MapIter();
        map.insert('a', map);
        iter.init(map);
        return [[iter.next()[1], 'a'], [iter.next()[0], false], [map.get_size(), 1]];
    },

    'held by a dead cycle'() {
        dropCycle();
        return [[heap.count_instances(Item), 1], [countAfterCollecting(), 0]];
    },
};

print(`1..${Object.keys(tests).length}`);
Object.entries(tests).forEach(([name, test], i) => {
    const wrong = test().filter(([actual, expected]) => actual !== expected);
    print(`${wrong.length ? 'not ok' : 'ok'} ${i + 1} ${name}`);
    for (const [actual, expected] of wrong)
        print(`# got ${actual}, expected ${expected}`);
});
