/* Vala's own fields and properties own references. It reaches managed fields through Gc.Array. */

class Item : Gc.Object {
    public static int n_live;

    public Gc.Array? owned_links;
    public string label { get; set; }

    construct {
        n_live++;
    }

    ~Item () {
        n_live--;
    }
}

/* Tells the collector about the reference that its field owns. */
class TracedItem : Item {
    public override void trace (Gc.Visitor visitor) {
        base.trace (visitor);
        visitor.visit ("owned-links", owned_links);
    }

    public override void dispose () {
        owned_links = null;
        base.dispose ();
    }
}

void collect () {
    Gc.Heap.get_default ().collect (Gc.CollectKind.FULL);
}

void test_last_unref () {
    var item = new Item ();

    assert_false (item.is_resident ());
    assert_true (Item.n_live == 1);
    item = null;
    assert_true (Item.n_live == 0);
}

void test_stored_then_removed () {
    var array = new Gc.Array (typeof (Item));

    array.append (new Item () { label = "kept" });
    collect ();
    assert_true (((Item) array.get_item (0)).label == "kept");

    array.remove_all ();
    collect ();
    assert_true (Item.n_live == 0);
}

void test_cycle () {
    var item = new TracedItem ();

    item.owned_links = new Gc.Array (typeof (Item));
    item.owned_links.append (item);
    collect ();
    assert_true (item.owned_links.get_item (0) == item);

    item = null;
    assert_true (Item.n_live == 1);
    collect ();
    assert_true (Item.n_live == 0);
}

void test_sort () {
    var array = new Gc.Array (typeof (Item));

    array.append (new Item () { label = "b" });
    array.append (new Item () { label = "a" });
    array.sort ((a, b) => strcmp (((Item) a).label, ((Item) b).label));
    assert_true (((Item) array.get_item (0)).label == "a");
}

void test_map_iteration () {
    var map = new Gc.Map (typeof (string), typeof (Item));
    var iter = Gc.MapIter ();
    var keys = "";
    unowned string? key = null;

    map.insert ("a", new Item ());
    map.insert ("b", new Item ());
    iter.init (map);
    while (keys.length < 3 && iter.next (out key, null))
        keys += key;
    assert_true (keys == "ab");
}

string label_of (Object item) {
    return ((Item) item).label;
}

void test_foreach_array () {
    var array = new Gc.Array (typeof (Item));
    var labels = "";

    foreach (var item in array)
        labels += label_of (item);
    array.append (new Item () { label = "a" });
    array.append (new Item () { label = "b" });
    foreach (var item in array)
        labels += label_of (item);
    assert_true (labels == "ab");
}

Gc.Map make_map () {
    var map = new Gc.Map (typeof (string), typeof (Item));

    map.insert ("y", new Item () { label = "1" });
    map.insert ("x", new Item () { label = "2" });
    return map;
}

void visit_maps () {
    var map = make_map ();
    var by_object = new Gc.Map (typeof (Item), typeof (Item));
    var weak_map = new Gc.WeakMap ();
    var seen = "";

    foreach (var item in by_object)
        seen += label_of (item);
    foreach (var item in make_map ()) {
        collect ();
        seen += label_of (item);
    }
    foreach (var item in map) {
        if (label_of (item) == "1")
            break;
        assert_not_reached ();
    }
    foreach (var key in map.get_keys ()) {
        by_object.insert_object (map.lookup (key), new Item () { label = key });
        map.remove (key);
    }
    foreach (var item in by_object)
        seen += label_of (item);
    foreach (var key in by_object.get_object_keys ())
        seen += label_of (key);
    weak_map.insert (map, by_object);
    foreach (var key in weak_map.dup_keys ())
        seen += key == map ? "!" : "?";
    assert_true (seen == "12yx12!");
}

void test_foreach_map () {
    visit_maps ();
    collect ();
    collect ();
    assert_true (Item.n_live == 0);
}

void test_keys_are_owned () {
    var key = new Item ();
    var map = new Gc.WeakMap ();

    map.dup_keys ().add (key);
    assert_true (key.ref_count == 1);
}

int main (string[] args) {
    Test.init (ref args);
    Test.add_func ("/vala/last-unref", test_last_unref);
    Test.add_func ("/vala/stored-then-removed", test_stored_then_removed);
    Test.add_func ("/vala/cycle", test_cycle);
    Test.add_func ("/vala/sort", test_sort);
    Test.add_func ("/vala/map-iteration", test_map_iteration);
    Test.add_func ("/vala/foreach/array", test_foreach_array);
    Test.add_func ("/vala/foreach/map", test_foreach_map);
    Test.add_func ("/vala/keys-are-owned", test_keys_are_owned);
    return Test.run ();
}
