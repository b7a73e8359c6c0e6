"""The library through its typelibs alone, as a binding without an override sees it."""

import gc
import unittest

import gi

gi.require_version("GIRepository", "2.0")
from gi.module import get_introspection_module  # noqa: E402
from gi.repository import Gio, GIRepository, GObject  # noqa: E402

GcObj = get_introspection_module("GcObj")


def functions(info):
    kind = info.get_type()
    if kind == GIRepository.InfoType.FUNCTION:
        return [info]
    prefix = {GIRepository.InfoType.OBJECT: "object", GIRepository.InfoType.STRUCT: "struct"}
    if kind not in prefix:
        return []
    count = getattr(GIRepository, f"{prefix[kind]}_info_get_n_methods")
    get = getattr(GIRepository, f"{prefix[kind]}_info_get_method")
    return [get(info, i) for i in range(count(info))]


def is_untyped(type_info):
    return (GIRepository.type_info_get_tag(type_info) == GIRepository.TypeTag.VOID
            and GIRepository.type_info_is_pointer(type_info))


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
        repository = GIRepository.Repository.get_default()
        found = [function for i in range(repository.get_n_infos("GcObj"))
                 for function in functions(repository.get_info("GcObj", i))]
        self.assertGreater(len(found), 30)

        for function in found:
            arguments = [GIRepository.callable_info_get_arg(function, i)
                         for i in range(GIRepository.callable_info_get_n_args(function))]
            closures = {GIRepository.arg_info_get_closure(argument) for argument in arguments}
            types = [GIRepository.arg_info_get_type(argument)
                     for i, argument in enumerate(arguments) if i not in closures]
            types.append(GIRepository.callable_info_get_return_type(function))
            with self.subTest(GIRepository.function_info_get_symbol(function)):
                self.assertFalse(any(map(is_untyped, types)))


unittest.main()
