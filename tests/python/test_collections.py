"""GcObj.Array, Map and WeakMap as Python containers."""
import collections.abc
import operator

import support
from gi.repository import GcObj, Gio, GObject


class Item(GcObj.Object):
    rank = GObject.Property(type=int)
    other = GcObj.Property()


def outcome(operation, container):
    try:
        return operation(container)
    except (IndexError, KeyError, ValueError) as error:
        return type(error)


class Arrays(support.TestCase):
    def setUp(self):
        super().setUp()
        self.items = [Item(rank=rank) for rank in range(5)]
        self.array = GcObj.Array(item_type=Item)
        self.array.extend(self.items)

    def test_is_a_sequence_and_a_model(self):
        self.assertIsInstance(self.array, collections.abc.MutableSequence)
        self.assertIsInstance(self.array, Gio.ListModel)
        self.assertEqual(GcObj.Array.new(Item).get_item_type(), Item.__gtype__)
        self.assertNotIn(1, self.array)

    def test_agrees_with_a_list(self):
        random, model, mirror = support.seeded_random(), self.items[:], self.items[:]

        def follow(array, position, removed, added):
            mirror[position:position + removed] = array[position:position + added]

        self.array.connect("items-changed", follow)
        for _ in range(support.scaled(3000)):
            index = random.randint(-9, 9)
            place = random.randint(-len(model), len(model))
            part = slice(*random.choices([None, *range(-7, 8)], k=2),
                         random.choice([None, 1, -1, 2, -3]))
            item = random.choice(self.items)
            some = random.choices(self.items, k=random.randint(0, 3))
            operation = random.choice([
                lambda c: c[index], lambda c: c[part], lambda c: item in c,
                lambda c: operator.setitem(c, index, item),
                lambda c: operator.setitem(c, part, some),
                lambda c: operator.delitem(c, index), lambda c: operator.delitem(c, part),
                lambda c: c.append(item), lambda c: c.extend(some), lambda c: c.insert(place, item),
                lambda c: c.pop(index), lambda c: c.remove(item), lambda c: c.reverse(),
                lambda c: c.index(item, index), lambda c: c.count(item),
                lambda c: list(reversed(c)), lambda c: len(operator.iadd(c, some)),
                lambda c: c.sort(key=lambda i: i.rank // 2, reverse=index < 0),
            ])
            self.assertEqual(outcome(operation, self.array), outcome(operation, model))
            self.assertEqual((list(self.array), mirror), (model, model))

    def test_the_methods_of_a_list_store(self):
        self.array.sort(lambda a, b, sign: sign * (a.rank - b.rank), -1)
        self.array.remove(0)
        self.array.splice(0, 1, [])
        self.assertEqual(self.array.insert_sorted(Item(rank=1), lambda a, b: b.rank - a.rank), 2)
        self.assertEqual([item.rank for item in self.array], [2, 1, 1, 0])
        self.assertEqual(self.array.find(self.items[0]), (True, 3))
        self.assertEqual(self.array.find_with_equal_func(1, lambda a, rank: a.rank == rank),
                         (True, 1))

    def test_an_error_changes_nothing(self):
        array, item = self.array, Item()
        for error, call, *args in [
            (IndexError, array.get, 5), (IndexError, array.remove, 5),
            (IndexError, array.insert, 6, item), (IndexError, array.replace, -6, item),
            (IndexError, array.splice, 4, 2, []), (IndexError, array.splice, 0, 2**32, []),
            (IndexError, array.__getitem__, 2**64), (TypeError, array.__getitem__, "0"),
            (TypeError, array.append, None), (TypeError, array.append, GObject.Object()),
            (TypeError, array.append, Item.__new__(Item)), (TypeError, array.extend, [item, 1]),
            (TypeError, array.__setitem__, slice(0, 4, 2), [item, 1]),
            (ZeroDivisionError, array.sort, lambda a, b: 1 // (a.rank - 3)),
            (TypeError, GcObj.Array, int), (TypeError, GcObj.Array, [item]),
            (TypeError, array.sort),
        ]:
            with self.subTest(call=call, args=args), self.assertRaises(error):
                call(*args)
        self.assertEqual(list(array), self.items)

    def test_a_change_during_a_sort(self):
        with self.assertRaisesRegex(ValueError, "changed"):
            self.array.sort(key=lambda item: self.array.pop().rank)

    def test_a_cycle(self):
        watch = self.array.weak_ref()
        self.items[0].array = self.array
        del self.array, self.items
        self.assert_freed(watch)


class Maps(support.TestCase):
    def compare_with_a_dict(self, mapping, keys, ordered=True):
        self.assertIsInstance(mapping, collections.abc.MutableMapping)
        random, model, values = support.seeded_random(), {}, [Item(), Item(), GObject.Object()]
        for _ in range(support.scaled(1000)):
            key, value = random.choice(keys), random.choice(values)
            operation = random.choice([
                lambda c: c[key], lambda c: c.get(key), lambda c: c.get(key, 1), lambda c: key in c,
                lambda c: operator.setitem(c, key, value), lambda c: operator.delitem(c, key),
                lambda c: c.pop(key), lambda c: c.pop(key, None), lambda c: c.update({key: value}),
                lambda c: c.setdefault(key, value), lambda c: len(c) > 4 and c.clear(),
            ])
            self.assertEqual(outcome(operation, mapping), outcome(operation, model))
            self.assertEqual(dict(mapping), model)
            if ordered:
                self.assertEqual(list(mapping.values()), list(model.values()))
                self.assertEqual(list(reversed(mapping)), list(reversed(model)))

    def test_string_keys(self):
        self.compare_with_a_dict(GcObj.Map(), ["", "a", "b", "é", "a b", "long" * 50])

    def test_object_keys(self):
        self.compare_with_a_dict(GcObj.Map.new(Item, GObject.Object), [Item() for _ in range(6)])

    def test_weak_keys(self):
        self.compare_with_a_dict(GcObj.WeakMap(), [Item(), GObject.Object()] * 2
                                 + [Item() for _ in range(4)], ordered=False)

    def test_an_error_changes_nothing(self):
        mapping, item = GcObj.Map(key_type=str, value_type=Item), Item()
        mapping["a"] = item
        for error, key, value in [(TypeError, 1, item), (TypeError, item, item),
                                  (TypeError, "a", None), (TypeError, "a", GObject.Object()),
                                  (ValueError, "a\0b", Item()), (ValueError, "\ud800", item)]:
            with self.subTest(key=key, value=value), self.assertRaises(error):
                mapping.update([("b", item), (key, value)])
        self.assertEqual(dict(mapping), {"a": item})
        self.assertEqual([key in mapping for key in (1, item, "a\0b")], [False] * 3)
        self.assertRaises(TypeError, GcObj.Map, int, Item)
        self.assertRaises(TypeError, GcObj.WeakMap().insert, "a", item)

    def test_insert_tells_whether_the_key_is_new(self):
        key = Item()
        for mapping in GcObj.Map(Item, Item), GcObj.WeakMap():
            self.assertEqual([mapping.insert(key, key), mapping.insert(key, key)], [True, False])

    def test_an_iterator_keeps_its_map(self):
        mapping, position = GcObj.Map(), GcObj.MapIter()
        mapping["a"] = Item()
        position.init(mapping)
        watch = mapping.weak_ref()
        del mapping
        GcObj.collect()
        self.assertEqual((list(watch()), position.next()[1]), (["a"], "a"))
        del position
        self.assert_freed(watch)

    def test_a_change_during_iteration(self):
        for mapping in GcObj.Map(Item, Item), GcObj.WeakMap():
            keys = [Item(), Item(), Item()]
            mapping.update(zip(keys[:2], keys))
            for key in mapping:
                mapping[key] = keys[2]
            with self.subTest(mapping), self.assertRaisesRegex(RuntimeError, "during iteration"):
                for key in mapping:
                    mapping[keys[2]] = key

    def test_a_value_that_refers_to_its_weak_key_does_not_keep_the_entry(self):
        mapping, key = GcObj.WeakMap(), Item()
        mapping[key] = Item()
        mapping[key].key = key
        reference = GcObj.WeakRef(key)
        GcObj.collect()
        self.assertIs(mapping[reference.get()].key, key)
        self.assertIs(reference.props.target, key)
        del key
        GcObj.collect()
        self.assertEqual((len(mapping), reference.get()), (0, None))


if __name__ == "__main__":
    support.main()
