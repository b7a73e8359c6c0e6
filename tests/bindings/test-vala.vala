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
    Test.add_func ("/vala/keys-are-owned", test_keys_are_owned);
    return Test.run ();
}
