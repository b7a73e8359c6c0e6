"""The library through its typelibs alone, as a binding without an override sees it.

test-typelib.py GIR
"""

import gc
import sys
import unittest
from xml.etree import ElementTree

from gi.module import get_introspection_module
from gi.repository import Gio, GObject

GcObj = get_introspection_module("GcObj")
GIR = ElementTree.parse(sys.argv.pop(1))


class Typelib(unittest.TestCase):
    def test_types(self):
        self.assertEqual(GcObj.Object.__gtype__.name, "GcObject")
        self.assertTrue(issubclass(GcObj.Object, GObject.Object))
        self.assertTrue(issubclass(GcObj.Array, Gio.ListModel))
        self.assertIs(GcObj.Heap.get_default(), GcObj.Heap.get_default())

    def test_collects_a_cycle(self):
        heap = GcObj.Heap.get_default()
        before = heap.count_instances(GcObj.Array)
        array = GcObj.Array.new(GObject.Object)
        array.append(array)

        heap.collect(GcObj.CollectKind.FULL)
        self.assertIs(array.get_item(0), array)
        self.assertEqual(heap.count_instances(GcObj.Array), before + 1)

        del array
        gc.collect()
        heap.collect(GcObj.CollectKind.FULL)
        self.assertEqual(heap.count_instances(GcObj.Array), before)

    def test_no_function_takes_or_returns_a_bare_pointer(self):
        """A gpointer without a (type) annotation passes the scanner, and no binding can use it."""
        found = [function for kind in ("function", "method", "constructor", "callback")
                 for function in GIR.iterfind(f".//{{*}}{kind}")
                 if function.get("introspectable") != "0"]
        self.assertGreater(len(found), 30)

        for function in found:
            parameters = function.findall("{*}parameters/{*}parameter")
            closures = {parameter.get("closure") for parameter in parameters}
            values = [value for i, value in enumerate(parameters) if str(i) not in closures]
            values.append(function.find("{*}return-value"))
            with self.subTest(function.get("name")):
                self.assertEqual([value.get("name") for value in values
                                  if value.find("{*}type[@name='gpointer']") is not None], [])


unittest.main()
