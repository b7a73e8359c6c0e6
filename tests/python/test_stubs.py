"""The type stubs name what the namespace has, and nothing else."""
import ast
import pathlib

import support
from gi.repository import GcObj

STUB = pathlib.Path(__file__).parents[2] / "gir/python/stubs/gi/repository/GcObj.pyi"
# Introspected, but of use only to C.
FOR_C = {"CompareFunc", "CutFunc", "Edge", "EqualFunc", "TraceFunc", "Visitor",
         "unregister_tracer", "ref", "unref"}


def public(names):
    return {name for name in names if not name.startswith("_") and not name.endswith("Class")}


def declared(body):
    return public(getattr(node, "name", None) or getattr(getattr(node, "target", None), "id", "_")
                  for node in body)


class Stubs(support.TestCase):
    def setUp(self):
        super().setUp()
        self.body = ast.parse(STUB.read_text()).body
        self.classes = {node.name: node for node in self.body if isinstance(node, ast.ClassDef)}

    def test_the_namespace(self):
        self.assertEqual(declared(self.body), public(dir(GcObj)) - FOR_C)

    def test_generic_classes_can_be_subscripted(self):
        for cls in GcObj.Array, GcObj.Map, GcObj.Property, GcObj.WeakMap, GcObj.WeakRef:
            self.assertIs(cls[GcObj.Object].__origin__, cls)

    def test_the_classes(self):
        for name in public(self.classes):
            with self.subTest(name):
                cls, names = getattr(GcObj, name), declared(self.classes[name].body)
                if name.endswith("Map"):
                    names |= declared(self.classes["_Mapping"].body) | {"get"}
                self.assertEqual({name for name in names if not hasattr(cls, name)}, set())
                methods = cls.__info__.get_methods() if hasattr(cls, "__info__") else []
                self.assertEqual({method.get_name() for method in methods} - names - FOR_C, set())


if __name__ == "__main__":
    support.main()
