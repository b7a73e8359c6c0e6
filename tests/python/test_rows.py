"""Managed objects whose wrappers only they refer to, which a survey leaves out of its graph."""
import weakref

import support
from gi.repository import Fixtures, GcObj, Gio, GObject


class Row(GcObj.Object):
    next = GcObj.Property(type=GcObj.Object)
    payload = GcObj.Property(type=GObject.Object)
    name = GcObj.Property(type=str)
    size = GcObj.Property(type=int)


def ring(first, length=3):
    """Closes a cycle through first, of rows that have an attribute."""
    last = first
    for size in range(1, length):
        last.next = Row(name=f"row {size}", size=size)
        last = last.next
        last.note = [size]
    last.next = first
    return first


def ignore(*args):
    pass


def describe(row):
    return row.name, row.size, row.note, row.next is not None


class Rows(support.TestCase):
    def assert_no_rows(self):
        GcObj.collect()
        self.assertEqual(support.HEAP.count_instances(Row), 0)

    def test_a_ring_lives_until_its_last_reference_goes(self):
        first = ring(Row())
        identity = id(first.next)
        GcObj.collect()
        self.assertEqual(describe(first.next), ("row 1", 1, [1], True))
        self.assertEqual(id(first.next), identity)
        del first
        self.assert_no_rows()

    def test_what_they_own_goes_with_them(self):
        first = ring(Row())
        first.next.file = Gio.File.new_for_path("/")
        first.next.connect("notify", ignore)
        first.next.payload = GObject.Object()
        watches = first.next.file.weak_ref(), first.next.payload.weak_ref()
        del first
        self.assert_freed(*watches)

    def test_a_cycle_through_an_attribute_a_handler_or_a_foreign_field(self):
        for link in (lambda row: setattr(row, "others", [row.next]),
                     lambda row: row.connect("notify", ignore, row.next),
                     lambda row: (setattr(row, "payload", Gio.ListStore()),
                                  row.payload.append(row.next))):
            link(ring(Row()).next)
            self.assert_no_rows()

    def test_one_that_is_referred_to_weakly(self):
        calls = []
        watch = weakref.ref(ring(Row()).next, calls.append)
        self.assert_no_rows()
        self.assertEqual(calls, [watch])

    def test_a_dispose_sees_the_attributes_of_its_neighbours(self):
        class Reader(Row):
            def do_dispose(self):
                seen.append((self.next.size, self.next.note))

        seen = []
        ring(Reader())
        self.assert_no_rows()
        self.assertEqual(seen, [(1, [1])])

    def test_a_finalizer_revives_the_whole_ring(self):
        class Saver(Row):
            def __del__(self):
                saved.append(choose(self))

        for choose in (lambda row: row), (lambda row: row.next), (lambda row: row.next.next):
            saved = []
            ring(Saver(name="saver"))
            GcObj.collect()
            row = saved.pop()
            self.assertEqual({row.name, row.next.name, row.next.next.name},
                             {"saver", "row 1", "row 2"})
            self.assertIs(row.next.next.next, row)
            del row
            self.assert_no_rows()

    def test_a_dispose_revives_one_whose_turn_has_not_come(self):
        class Saver(Row):
            def do_dispose(self):
                saved.append(self.next)

        saved = []
        Row().next = Saver(next=ring(Row()).next)
        GcObj.collect()
        self.assertEqual(describe(saved[0]), ("row 1", 1, [1], True))
        self.assertEqual(describe(saved.pop().next), ("row 2", 2, [2], True))
        self.assert_no_rows()

    def test_a_dispose_revives_one_that_is_a_node(self):
        class Saver(Row):
            def do_dispose(self):
                saved.append(self.next)

        saved, row = [], Row(name="saved")
        watch = weakref.ref(row)
        Row().next = Saver(next=row)
        del row
        GcObj.collect()
        self.assertEqual((saved.pop().name, watch()), ("saved", None))
        self.assert_no_rows()

    def test_one_that_is_picked_up_at_any_step_of_a_collection(self):
        for n_steps in range(40):
            owner = Row(next=ring(Row()))
            watch = owner.next.next.weak_ref()
            if n_steps % 2 == 1:
                owner.next = None
            support.step_collection(n_steps // 2)
            row, owner.next = watch(), None
            GcObj.collect()
            if row is not None:
                self.assertEqual(describe(row), ("row 1", 1, [1], True))
                self.assertEqual(describe(row.next), ("row 2", 2, [2], True))
            self.assertTrue(row is not None or n_steps % 2 == 1)
            del owner, row
            self.assert_no_rows()

    def test_in_idle_time(self):
        watch = ring(Row()).weak_ref()
        support.spin_until(lambda: watch() is None)
        self.assert_no_rows()


class Random(support.TestCase):
    def test_what_is_reachable_stays_whole(self):
        rng, roots, expected = support.seeded_random(), [], {}

        def check(number, row, seen):
            while number is not None and number not in seen:
                seen.add(number)
                identity, following, friend = expected[number]
                self.assertEqual((row.size, row.name, id(row)), (number, str(number), identity))
                check(friend, getattr(row, "friend", None), seen)
                number, row = following, row.next

        def pick():
            row = rng.choice(roots)
            while row.next is not None and rng.random() < 0.6:
                row = row.next
            return row

        def link(name, position):
            row, target = pick(), pick() if rng.random() < 0.8 else None
            setattr(row, name, target)
            expected[row.size][position] = target and target.size

        for number in range(support.scaled(4000)):
            choice = rng.random()
            if choice < 0.2 or not roots:
                roots.append(Row(name=str(number), size=number))
                expected[number] = [id(roots[-1]), None, None]
                if rng.random() < 0.7:
                    roots[-1].next = pick()
                    expected[number][1] = roots[-1].next.size
            elif choice < 0.35:
                link("next", 1)
            elif choice < 0.38:
                link("friend", 2)
            elif choice < 0.45:
                roots.append(pick())
            elif choice < 0.55 or len(roots) > 8:
                del roots[rng.randrange(len(roots))]
            else:
                for _ in range(rng.randrange(6)):
                    Fixtures.step_in_idle_time(rng.random() < 0.8)
                seen = set()
                for position in range(len(roots)):
                    check(roots[position].size, roots[position], seen)

        roots.clear()
        GcObj.collect()
        self.assertEqual(support.HEAP.count_instances(Row), 0)


class LargeModels(support.TestCase):
    """One call frees all, although its first survey may be empty."""

    def fill(self, link):
        model = GcObj.Array(item_type=Row)
        for _ in range(support.scaled(4000)):
            model.append(Row())
            link(model[-1])
        return model

    def test_each_shape(self):
        shapes = {
            "flat": lambda row: None,
            "nested": lambda row: setattr(row, "next", Row(next=Row())),
            "cycles of fields": lambda row: setattr(row, "next", row),
            "cycles of attributes": lambda row: setattr(row, "myself", row),
        }
        for name, link in shapes.items():
            with self.subTest(name):
                self.fill(link)
                GcObj.collect()
                self.assertEqual(support.HEAP.count_instances(Row), 0)

    def test_a_cycle_that_is_no_suspect_beside_a_live_model(self):
        model = self.fill(lambda row: None)
        GcObj.collect()
        GcObj.collect()
        row = model.pop(len(model) // 2)
        row.myself, row.payload = row, GObject.Object()
        watch = row.payload.weak_ref()
        del row
        self.assert_freed(watch)


if __name__ == "__main__":
    support.main()
